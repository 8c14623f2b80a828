const ROUTE_NAMES = new Set(
  `activity-stream backup changes dashboard data explain functions get health ingest live patch query rules schema
   settings sparql sparql-ui status update upload validate writes`.split(/\s+/),
);

/** Whether a path under a dataset belongs to something else than a record. */
export function isRoutePath(path: string): boolean {
  return ROUTE_NAMES.has(path.split('/', 1)[0]) || /^[-$]/.test(path);
}
