// Stop keeps the best point, however often it is pressed. Only a button elsewhere gives the point up.
import * as api from './api.js';
import { byId, isAvailable, setAvailable } from './dom.js';

/** The two buttons, for the length of one solve. */
export class Stopping {
  private readonly connection = new AbortController();
  private readonly stop = byId('stop');
  private readonly abandon = byId('abandon');
  private run: string | null = null;
  private isWanted = false;

  constructor(onStop: () => void) {
    setAvailable(this.stop, true);
    this.stop.onclick = () => {
      if (!isAvailable(this.stop)) return;
      setAvailable(this.stop, false);
      this.abandon.hidden = false;
      this.isWanted = true;
      onStop();
      this.ask();
    };
    this.abandon.onclick = () => this.disconnect();
  }

  /** Aborted once the solve is abandoned. */
  get signal(): AbortSignal {
    return this.connection.signal;
  }

  /** A press that came while the problem was being read takes effect now. */
  started(run: string): void {
    this.run = run;
    this.ask();
  }

  /** The server then drops whatever it was still doing for this solve. */
  disconnect(): void {
    this.connection.abort();
  }

  end(): void {
    setAvailable(this.stop, false);
    this.abandon.hidden = true;
  }

  private ask(): void {
    // If the server is gone, the solve's own connection says so.
    if (this.isWanted && this.run !== null) api.stop(this.run).catch(() => undefined);
  }
}
