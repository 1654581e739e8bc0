import { useRef, useState } from 'preact/hooks';

/** Runs one request at a time for a form or button, and keeps its failure for display. */
export function useAction() {
  const running = useRef(false);
  const [state, setState] = useState<{ busy: boolean; error?: unknown }>({ busy: false });

  function run(action: () => Promise<void>) {
    if (running.current) return;
    running.current = true;
    setState({ busy: true });
    const finish = (error?: unknown) => {
      running.current = false;
      setState({ busy: false, error });
    };
    action().then(() => finish(), finish);
  }

  return { ...state, run };
}
