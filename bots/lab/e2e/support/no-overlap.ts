// pg warns when a connection is given a query while others wait, and its next major version will refuse.
// Thrown from here, the warning is an unhandled error, which fails the run.
function failOnOverlap(warning: Error): void {
  if (warning.message.includes('already executing a query')) throw warning;
}

if (!process.listeners('warning').some(({ name }) => name === failOnOverlap.name))
  process.on('warning', failOnOverlap);
