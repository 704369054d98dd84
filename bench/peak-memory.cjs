// Preloaded into a command that is being measured: writes its peak resident memory, in KiB, as it exits.
if (require('node:worker_threads').isMainThread) {
  process.on('exit', () => {
    require('node:fs').writeFileSync(process.env.PEAK_MEMORY_FILE, String(process.resourceUsage().maxRSS));
  });
}
