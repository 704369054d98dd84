#!/usr/bin/env node
require('../dist/crush.cjs');
