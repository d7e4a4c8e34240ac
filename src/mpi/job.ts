// How an MPI job ends: all ranks together, with one message at most.
import { Alarm, TAGS, World } from './world.js';

export interface Ending {
  /** The file of the MPI library, in place of the one that fits the launcher. */
  readonly library?: string;
  describe(error: unknown): string;
  /** Called once, on rank 0, if any rank failed. */
  report(message: string): void;
}

interface Account {
  readonly status: number;
  readonly message?: string;
  /** Whether an alarm went before this account, and whether a transfer was left unfinished. */
  readonly alarmed: boolean;
  readonly torn: boolean;
}

function hear(world: World, from: number): Account {
  const account = world.receive<Account>(from, TAGS.ending);
  if (account.alarmed) world.receive(from, TAGS.alarm);
  return account;
}

/** Rank 0 passes an alarm on, hears every rank's account, and tells them all how it ended. */
function conclude(world: World, own: Account, report: Ending['report']): Account {
  const others = Array.from({ length: world.size - 1 }, (_, n) => n + 1);
  if (own.alarmed) for (const rank of others) world.send(rank, TAGS.alarm, null);
  const accounts = [own, ...others.map((rank) => hear(world, rank))];
  const failed = accounts.findIndex(({ message }) => message !== undefined);
  if (failed >= 0) report(`${accounts[failed].message}${failed > 0 ? ` (On rank ${failed}.)` : ''}`);
  const verdict = {
    status: failed >= 0 ? 1 : own.status,
    alarmed: own.alarmed,
    torn: accounts.some(({ torn }) => torn),
  };
  for (const rank of others) world.send(rank, TAGS.ending, verdict);
  return verdict;
}

/** Runs `job` on every rank, and returns rank 0's exit status. An error on any rank stops all, with status 1. */
export async function runJob(job: (world: World) => Promise<number>, ending: Ending): Promise<number> {
  const world = new World(ending.library);
  const outcome = await job(world).then(
    (status) => ({ status, alarmed: false }),
    (error: unknown) => ({
      status: 1,
      alarmed: true,
      message: error instanceof Alarm ? undefined : ending.describe(error),
    }),
  );
  world.heedsAlarms = false;
  const own: Account = { ...outcome, torn: world.abandoned.length > 0 };
  if (world.rank > 0) {
    if (own.alarmed) world.send(0, TAGS.alarm, null);
    world.send(0, TAGS.ending, own);
  }
  const { status, torn } = world.rank === 0 ? conclude(world, own, ending.report) : hear(world, 0);
  // MPI may be finalised only when every transfer is complete.
  if (torn) process.exit(status);
  world.close();
  return status;
}
