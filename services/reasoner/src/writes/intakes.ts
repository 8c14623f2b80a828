import { Injectable } from '@nestjs/common';
import type { Message } from '#events';
import { ByDataset } from '../by-dataset.js';

/** The `WriteIntake` of each dataset that this reasoner leads. */
@Injectable()
export class Intakes extends ByDataset<{ submit(write: Message): Promise<void> }> {}
