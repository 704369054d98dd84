#!/usr/bin/env node
require('../dist/uncrush.cjs');
