export { default as card } from '../../pages/card/text/fr.json';
export { default as join } from '../../pages/join/text/fr.json';
export { default as common } from '../common/fr.json';
