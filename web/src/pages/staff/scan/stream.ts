// One camera stream for the whole shift, since some phones ask for permission at every opening.

import { useCallback, useEffect, useState } from 'preact/hooks';
import { useLatest } from '../../../lib/latest.ts';
import { useOnResume } from '../../../lib/page-state.ts';
import { remembered } from '../../../lib/storage.ts';

export type CameraProblem = 'cameraDenied' | 'cameraMissing' | 'cameraBusy' | 'cameraInsecure';

interface CameraState {
  stream?: MediaStream;
  cameras?: MediaDeviceInfo[];
  problem?: CameraProblem;
}

/** A phone takes a moment to unmute the camera when the page comes back. */
const UNMUTE_GRACE_MS = 1000;

const preferredCamera = remembered<string>('camera');

export function useCameraStream() {
  const [state, setState] = useState<CameraState>({});
  // Each new object asks for one opening.
  const [request, setRequest] = useState(() => ({ deviceId: preferredCamera.read() }));
  const reopen = useCallback(() => setRequest((last) => ({ ...last })), []);
  const track = state.stream?.getVideoTracks()[0];

  useEffect(() => {
    let wanted = true;
    const opening = openCamera(request.deviceId);
    void opening.then((opened) => wanted && setState(opened));
    return () => {
      wanted = false;
      void opening.then(({ stream }) => stream?.getTracks().forEach((each) => each.stop()));
    };
  }, [request]);

  useEffect(() => {
    const onEnded = () => !document.hidden && reopen();
    track?.addEventListener('ended', onEnded);
    return () => track?.removeEventListener('ended', onEnded);
  }, [track, reopen]);

  const reopenIfMuted = useLatest(() => track?.muted && reopen());
  useOnResume(
    useLatest(() => {
      if (state.problem ?? track?.readyState === 'ended') reopen();
      else setTimeout(reopenIfMuted, UNMUTE_GRACE_MS);
    }),
  );

  function choose(deviceId: string) {
    preferredCamera.write(deviceId);
    setRequest({ deviceId });
  }

  return { ...state, deviceId: track?.getSettings().deviceId, choose, reopen };
}

async function openCamera(deviceId: string | undefined): Promise<CameraState> {
  if (!('mediaDevices' in navigator)) return { problem: 'cameraInsecure' };
  try {
    const which = deviceId ? { deviceId: { exact: deviceId } } : { facingMode: 'environment' };
    const stream = await navigator.mediaDevices.getUserMedia({
      video: { ...which, width: 1280, height: 720 },
    });
    // Cameras have names only once permission is given.
    const devices = await navigator.mediaDevices.enumerateDevices();
    return { stream, cameras: devices.filter(({ kind }) => kind === 'videoinput') };
  } catch (error) {
    const { name } = error as DOMException;
    if (name === 'NotAllowedError') return { problem: 'cameraDenied' };
    // The chosen camera may have been unplugged.
    if (deviceId) return openCamera(undefined);
    return { problem: name === 'NotFoundError' ? 'cameraMissing' : 'cameraBusy' };
  }
}
