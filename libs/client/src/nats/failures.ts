import { isExpected, problemOf } from '#dataset';
import {
  explainBusError,
  isStreamMissing,
  StreamGapError,
  StreamGoneError,
  StreamRewoundError,
  unknownDataset,
} from '#events/client';
import { errorOfProblem, positionGone, ResponseError, ValueError } from '../errors.js';

/** The error that the same failure would be over HTTP. */
export function namedError(error: unknown, dataset: string): unknown {
  if (error instanceof ResponseError || error instanceof ValueError) return error;
  if (error instanceof StreamRewoundError)
    return positionGone('The log has lost commits that were already read.');
  if (error instanceof StreamGapError) return positionGone('The log has been trimmed past this position.');
  const isMissing = error instanceof StreamGoneError || isStreamMissing(error);
  const explained = isMissing ? unknownDataset(dataset) : explainBusError(error);
  return isExpected(explained) ? errorOfProblem(problemOf(explained)) : error;
}
