import type { ComponentChildren, RefObject } from 'preact';
import { useEffect, useRef, useState } from 'preact/hooks';
import { reloadIfOutdated } from '../../../app/updates.ts';
import { commonText } from '../../../i18n/common/index.ts';
import { useText } from '../../../i18n/text.ts';
import { useLatest } from '../../../lib/latest.ts';
import { useVisible } from '../../../lib/page-state.ts';
import { Icon } from '../../../ui/Icon.tsx';
import { staffText } from '../text/index.ts';
import { decodeFrame } from './decoder.ts';
import { useCameraStream } from './stream.ts';

const FRAME_PAUSE_MS = 100;
const RELOAD_PAUSE_MS = 3000;

interface Props {
  /** Called for every frame read, with the code in it if there is one. */
  onFrame: (code: string | undefined) => void;
  offline: boolean;
  /** Drawn over the picture. */
  children: ComponentChildren;
}

export function Camera({ onFrame, offline, children }: Props) {
  const t = useText(staffText);
  const common = useText(commonText);
  const { stream, cameras = [], deviceId, problem, choose, reopen } = useCameraStream();
  const video = useRef<HTMLVideoElement>(null);
  const decoderFailed = useFrames(video, stream, onFrame);
  const obstacle = offline ? 'offlineHelp' : (problem ?? (decoderFailed && 'decoderFailed'));

  return (
    <>
      <div class="viewfinder">
        <video ref={video} muted playsInline aria-hidden="true" />
        {obstacle ? (
          <div class="viewfinder-note">
            <Icon name={offline ? 'offline' : 'camera'} />
            <p>{t(obstacle)}</p>
            {obstacle === problem && (
              <>
                <button class="button" onClick={reopen}>
                  {common('tryAgain')}
                </button>
                <p class="small">{t('scannerStillWorks')}</p>
              </>
            )}
          </div>
        ) : (
          <div class="viewfinder-aim">
            <svg class="icon" viewBox="0 0 100 100" aria-hidden="true">
              <path d="M2 22V12A10 10 0 0112 2h10M78 2h10a10 10 0 0110 10v10M98 78v10a10 10 0 01-10 10H78M22 98H12A10 10 0 012 88V78" />
            </svg>
            <p>{t('aim')}</p>
          </div>
        )}
        {children}
      </div>
      {cameras.length > 1 && (
        <select
          class="quiet camera-picker"
          aria-label={t('camera')}
          value={deviceId}
          onChange={(event) => choose(event.currentTarget.value)}
        >
          {cameras.map((camera, index) => (
            <option key={camera.deviceId} value={camera.deviceId}>
              {camera.label || `${t('camera')} ${index + 1}`}
            </option>
          ))}
        </select>
      )}
    </>
  );
}

/** Plays the stream and reads its frames while the page is on screen. Returns whether the decoder is failing. */
function useFrames(
  video: RefObject<HTMLVideoElement | null>,
  stream: MediaStream | undefined,
  onFrame: Props['onFrame'],
) {
  const [failed, setFailed] = useState(false);
  const deliver = useLatest(onFrame);
  const visible = useVisible();

  useEffect(() => {
    const element = video.current;
    if (!element || !stream || !visible) return;
    element.srcObject = stream;
    // Rejects when another stream replaces this one first.
    element.play().catch(() => undefined);

    let wanted = true;
    const readNext = () => {
      if (!wanted) return;
      decodeFrame(element).then(
        (code) => {
          setFailed(false);
          if (wanted) deliver(code);
          setTimeout(readNext, FRAME_PAUSE_MS);
        },
        () => {
          setFailed(true);
          // A deploy removes the decoder that an old tab asks for.
          void reloadIfOutdated();
          setTimeout(readNext, RELOAD_PAUSE_MS);
        },
      );
    };
    readNext();
    return () => {
      wanted = false;
    };
  }, [video, stream, visible, deliver]);

  return failed;
}
