// What a provider names in `@Inject()` to get the process's `Config`, and its `ServiceName`.
export const CONFIG = Symbol('Config');
export const SERVICE_NAME = Symbol('ServiceName');
