// The client against a mesh of its own. The suites run as one file, so that they share it.
// The one for NATS is last, since it kills that server.
import './values.js';
import './lost-connections.js';
import './browser.js';
import './manual.js';
import './nats.js';
