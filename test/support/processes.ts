import { spawnSync } from 'node:child_process';
import { readFileSync } from 'node:fs';

const status = (pid: number, field: string) =>
  spawnSync('ps', ['-o', `${field}=`, '-p', String(pid)], { encoding: 'utf8' }).stdout.trim();

/** A process that has ended, but that nobody has reaped yet, is not running. */
export const isRunning = (pid: number) => /^[^Z]/.test(status(pid, 'stat'));

/** Processor time used so far, in hundredths of a second. Linux only. */
export function processorTicks(pid: number) {
  const fields = readFileSync(`/proc/${pid}/stat`, 'utf8').split(') ')[1].split(' ');
  return Number(fields[11]) + Number(fields[12]);
}

/** The most memory that a process has had, in bytes. Linux only. */
export const peakMemory = (pid: number) =>
  Number(/VmHWM:\s+(\d+)/.exec(readFileSync(`/proc/${pid}/status`, 'utf8'))[1]) * 1024;
