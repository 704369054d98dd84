#!/usr/bin/env node
import '../dist/crush.js';
