import { render } from 'preact';
import './ui/base.css';
import { App } from './app/App.tsx';
import { watchForInstallPrompt } from './app/install.ts';
import { installServiceWorker } from './app/offline.ts';
import { watchForDeploys } from './app/updates.ts';

const root = document.getElementById('app');
if (root) render(<App />, root);

watchForDeploys();
watchForInstallPrompt();
installServiceWorker();
