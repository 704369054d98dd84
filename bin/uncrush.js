#!/usr/bin/env node
import '../dist/uncrush.js';
