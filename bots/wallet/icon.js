import { PNG } from 'pngjs';

const [BLUE, WHITE] = [
  [0x27, 0x45, 0xb8, 0xff],
  [0xff, 0xff, 0xff, 0xff],
];

/** Whether a point lies in a rounded box, given by its middle and half its sides. */
function inBox(x, y, [middleX, middleY, width, height, radius]) {
  const past = (distance, half) => Math.max(Math.abs(distance) - half + radius, 0);
  return Math.hypot(past(x - middleX, width), past(y - middleY, height)) <= radius;
}

/** A wallet with its clasp, inside the middle that no home screen crops. */
export function drawIcon(size) {
  const png = new PNG({ width: size, height: size });
  for (let pixel = 0; pixel < size * size; pixel += 1) {
    const [x, y] = [(pixel % size) / size, Math.floor(pixel / size) / size];
    const body = inBox(x, y, [0.5, 0.5, 0.28, 0.21, 0.06]) && !inBox(x, y, [0.72, 0.5, 0.16, 0.07, 0.07]);
    png.data.set(body || inBox(x, y, [0.64, 0.5, 0.03, 0.03, 0.03]) ? WHITE : BLUE, pixel * 4);
  }
  return PNG.sync.write(png);
}
