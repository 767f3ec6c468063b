export default { test: { include: ['test/browser/*.test.ts'], testTimeout: 60_000, hookTimeout: 60_000 } };
