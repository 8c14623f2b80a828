// The console in real Chromium, on a real mesh. The suites run as one file, so that they share both.
// The tour is first, since it needs a server with no datasets.
import './tour.js';
import './untrusted-input.js';
import './editor.js';
import './views.js';
import './outages.js';
import './layout.js';
import './tokens.js';
