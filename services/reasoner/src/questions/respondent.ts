import { isExpected, ProblemError, problemOf } from '#dataset';
import { explainBusError, FILES_ONLY, Header, type Answer, type Message, type QuestionKind } from '#events';
import { CorollaryError } from '#rdf';
import { RepairWanted, type CheckReport, type RepairReport } from '../check/findings.js';
import type { Housekeeping } from '../leadership/housekeeping.js';
import type { LeaderContext } from '../leadership/leader-context.js';
import { ThreadCrashError, type DatasetThread } from '../thread/dataset-thread.js';
import type { OntologyRefresher } from '../thread/registry-link.js';
import type { WantedTriple } from '../worker/inquiries.js';
import { writeRequestOf } from '../writes/write-request.js';
import { RuleLister } from './rule-lister.js';

interface Term {
  /** Resolves once all that the thread has decided is in the log, and nobody else has added to it. */
  confirm(): Promise<void>;
  /** Ends the term, and throws the error. */
  fail(error: unknown): never;
}

/** Answers the questions that need a dataset's rules, such as for a proof or a dry run, while this reasoner leads it. */
export class Respondent {
  private readonly rules: RuleLister;

  constructor(
    private readonly context: LeaderContext,
    private readonly thread: DatasetThread,
    private readonly housekeeping: Housekeeping,
    private readonly ontologies: OntologyRefresher,
    private readonly term: Term,
  ) {
    this.rules = new RuleLister(thread);
  }

  /** Nothing means "ask the next leader". A question that crashed the thread is not asked again. */
  async answer(message: Message): Promise<Answer | undefined> {
    try {
      const answer = await this.unconfirmedAnswer(message).catch(async (error: unknown) => {
        const explained = explainBusError(error);
        if (!isExpected(explained)) throw error;
        return refusal(explained, await this.thread.call('revision'));
      });
      await this.term.confirm();
      return answer;
    } catch (error) {
      return error instanceof ThreadCrashError ? refusal(error, 0) : undefined;
    }
  }

  private async unconfirmedAnswer(message: Message): Promise<Answer> {
    const { thread } = this;
    const kind = message.header(Header.question) as QuestionKind | undefined;
    switch (kind) {
      case 'rules':
        return message.text === FILES_ONLY ? thread.call('ruleFiles') : this.rules.list();
      case 'validate':
        return thread.call(kind);
      case 'explain':
        return thread.call('explain', JSON.parse(message.text) as WantedTriple);
      case 'dry-run-write':
      case 'dry-run-admin': {
        const request = await writeRequestOf(
          this.context,
          message,
          kind === 'dry-run-admin' ? 'admin' : 'write',
        );
        if (request.refusal) throw new ProblemError(request.refusal);
        return thread.call('dryRun', { ...request, writeId: 'dry-run' });
      }
      case 'compact':
      case 'ontologies':
        await (kind === 'compact' ? this.housekeeping.compact() : this.ontologies.refresh());
        return { revision: await thread.call('revision'), body: [Buffer.from('{}')] };
      case 'check':
        return jsonAnswer(await this.housekeeping.check());
      case 'repair': {
        const report = await this.housekeeping.check();
        if (report.findings.length > 0) return this.term.fail(new RepairWanted(report.findings));
        return jsonAnswer({ ...report, repairs: [], lost: [], remaining: [] });
      }
      default:
        throw new CorollaryError(
          'invalid',
          'unknown-question',
          'This reasoner does not know that request. Upgrade it.',
        );
    }
  }
}

export function jsonAnswer(report: CheckReport | RepairReport): Answer {
  return { revision: report.revision, body: [Buffer.from(JSON.stringify(report))] };
}

export function refusal(error: unknown, revision: number): Answer {
  return { revision, body: [Buffer.from(JSON.stringify(problemOf(error)))], isProblem: true };
}
