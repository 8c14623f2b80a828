import { Injectable } from '@nestjs/common';
import type { Answer, Message } from '#events';
import { ByDataset } from '../by-dataset.js';

/** Who answers for each dataset: a `Respondent`, or a `Standby` while it is damaged. No answer means "ask again". */
@Injectable()
export class Respondents extends ByDataset<{ answer(question: Message): Promise<Answer | undefined> }> {}
