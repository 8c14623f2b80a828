import { Module, type DynamicModule } from '@nestjs/common';
import { CONFIG, SERVICE_NAME, type Config, type ServiceName } from './config/index.js';
import { HttpModule } from './http/http.module.js';
import { JetStreamModule } from './jetstream/jetstream.module.js';
import { Lifecycle } from './lifecycle.js';
import { Meters } from './telemetry/meters.js';

/** What all four services stand on. Its providers, and those of the two modules that it imports, are global. */
@Module({ imports: [JetStreamModule, HttpModule] })
export class PlatformModule {
  static forRoot(name: ServiceName, config: Config): DynamicModule {
    const providers = [
      { provide: SERVICE_NAME, useValue: name },
      { provide: CONFIG, useValue: config },
      Lifecycle,
      Meters,
    ];
    return { module: PlatformModule, global: true, providers, exports: providers };
  }
}
