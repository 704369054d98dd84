// Runs a command once, and keeps the bytecode of all that it used: node keep-bytecode.cjs NAME [argument...]
const { writeFileSync } = require('node:fs');
const { join } = require('node:path');

const [name] = process.argv.splice(2, 1);
const { script } = require('../bin/launch.js')(name);
process.on('exit', () => writeFileSync(join(__dirname, '..', 'dist', `${name}.cjs.cache`), script.createCachedData()));
