export function promisify(call: (...values: unknown[]) => void): (...values: unknown[]) => Promise<unknown> {
  return (...values) =>
    new Promise((resolve, reject) =>
      call(...values, (error: unknown, result: unknown) => (error ? reject(error) : resolve(result))),
    );
}
