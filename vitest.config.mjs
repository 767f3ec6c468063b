export default { test: { include: ['test/**/*.test.ts'], exclude: ['test/browser/**'], testTimeout: 60_000 } };
