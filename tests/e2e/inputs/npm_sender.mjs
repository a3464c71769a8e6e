// Sends universes with a library from npm: node npm_sender.mjs sacn|dmxnet ADDRESS '[[1, [255]]]'
import dmxnet from "dmxnet";
import sacn from "sacn";

const [library, address, json] = process.argv.slice(2);
const node = library === "dmxnet" ? new dmxnet.dmxnet({ log: { level: "error" } }) : undefined;
// The library opens its sockets in the background, so the script must wait for them.
const pause = () => new Promise((resolve) => setTimeout(resolve, 200));
await pause();

for (const [universe, levels] of JSON.parse(json)) {
  if (node) {
    const sender = node.newSender({ ip: address, universe: universe & 15, subnet: universe >> 4 });
    for (const [channel, level] of levels.entries()) sender.prepChannel(channel, level);
    await pause();
    sender.transmit();
  } else {
    const payload = Object.fromEntries(levels.map((level, index) => [index + 1, level]));
    const sender = new sacn.Sender({ universe });
    await sender.send({ payload, sourceName: "from npm", priority: 120, useRawDmxValues: true });
  }
}
await pause();
node?.ArtPollReply();
await pause();
process.exit(0);
