// A sweep over MPI. Rank 0 hands out the points. Every rank runs its members in a worker, and stays free to listen.
import { setTimeout } from 'node:timers/promises';
import { TAGS, type World } from '../../mpi/world.js';
import type { Outcome, Point } from './definition.js';
import type { Lane } from './lane.js';

const POLL_MS = 5;

/** The next message from a rank, or nothing once the wait is over. */
async function letter<T>(world: World, from: number, isOver = (): boolean => false): Promise<T | undefined> {
  for (; !isOver(); await setTimeout(POLL_MS)) {
    if (world.hasMail(from, TAGS.work)) return world.receive<T>(from, TAGS.work);
    world.checkAlarm();
  }
}

/** For rank 0: a lane on each of the other ranks. Each point gets one answer, even if it is given up. */
export function rankLanes(world: World): Lane[] {
  return Array.from({ length: world.size - 1 }, (_, n): Lane => {
    const rank = n + 1;
    let [busy, closed] = [false, false];
    return {
      async run(point) {
        busy = true;
        world.send(rank, TAGS.work, point);
        const outcome = await letter<Outcome>(world, rank, () => closed);
        busy = false;
        return outcome ?? { lost: true };
      },
      close() {
        closed = true;
        world.send(rank, TAGS.work, null);
        if (busy) world.receive(rank, TAGS.work);
      },
    };
  });
}

/** For the other ranks: runs what rank 0 sends, until it sends null. */
export async function serveLane(world: World, lane: Lane): Promise<void> {
  try {
    for (let point; (point = await letter<Point | null>(world, 0));) {
      let outcome: Outcome | undefined;
      void lane.run(point).then((result) => (outcome = result));
      const dismissed = (await letter<null>(world, 0, () => outcome !== undefined)) === null;
      world.send(0, TAGS.work, outcome ?? { lost: true });
      if (dismissed) return;
    }
  } finally {
    lane.close();
  }
}
