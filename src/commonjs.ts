// CommonJS is built as one file, so that every entry has the same classes.
export * as crawl from './crawl/index.js';
export * as index from './index.js';
export * as monitor from './monitor/index.js';
