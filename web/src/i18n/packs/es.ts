export { default as card } from '../../pages/card/text/es.json';
export { default as join } from '../../pages/join/text/es.json';
export { default as common } from '../common/es.json';
