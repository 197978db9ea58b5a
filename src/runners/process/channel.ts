export { Channel } from '../../sandbox/channel.js';
