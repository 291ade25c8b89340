import { connectRedis, type RedisAddress, type RedisClient } from '../../store/redis/connection.js';
import { Watchers } from './watchers.js';

const CHANNEL = 'volcast:jobs';
const POLL_MS = 50;

/** Tells the processes of a fleet that a job has changed. Where Redis refuses the channel, it says so and polls. */
export class RedisNews extends Watchers {
  private readonly subscriber: RedisClient;
  private poll?: NodeJS.Timeout;

  constructor(
    private readonly redis: RedisClient,
    address: RedisAddress,
    private readonly warn: (message: string) => void,
  ) {
    super();
    this.subscriber = connectRedis(address, { patient: true });
    const subscribe = (): void => {
      this.subscriber.subscribe(CHANNEL).then(
        () => this.stopPolling(),
        (error: Error) => this.pollIfRefused(error),
      );
    };
    this.subscriber.on('ready', subscribe);
    this.subscriber.on('message', (_channel: string, id: string) => this.notify(id));
  }

  announce(id: string): void {
    this.notify(id);
    this.redis.publish(CHANNEL, id).catch((error: Error) => this.pollIfRefused(error));
  }

  close(): void {
    this.stopPolling();
    this.subscriber.disconnect();
  }

  private pollIfRefused({ message }: Error): void {
    if (this.poll || !/NOPERM|unknown command/.test(message)) return;
    this.warn(
      `Redis refuses the channel ${CHANNEL}, so jobs are polled every ${POLL_MS} ms, which delays replies and loads Redis. ` +
        'Grant the user "&volcast:* +publish +subscribe", and restart volcast.',
    );
    this.poll = setInterval(() => this.notifyAll(), POLL_MS).unref();
  }

  private stopPolling(): void {
    clearInterval(this.poll);
    this.poll = undefined;
  }
}
