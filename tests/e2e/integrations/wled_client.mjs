// Drives a light with npm's wled-client, and prints what it then reads: node wled_client.mjs http|ws
import { WLEDClient } from "wled-client";

const websocket = process.argv[2] === "ws";
const client = new WLEDClient({
  host: "127.0.0.1",
  websocket: websocket && { reconnect: false },
  immediate: false,
});
await client.init();
await client.isReady;
// The library falls back on HTTP in silence, so that way is closed for writing.
if (websocket) client.JSONAPI.updateState = () => Promise.reject(new Error("no WebSocket"));

/** Makes a change, and waits until the client's own state shows it. */
async function change(action, done) {
  await action;
  for (let tries = 0; !done(client.state); ++tries) {
    if (tries === 500) throw new Error(`never seen: ${done}`);
    await new Promise((resume) => setTimeout(resume, 20));
  }
}

const fire = client.effects.indexOf("fire");
const ocean = client.palettes.indexOf("ocean");
await change(client.turnOff(), ({ on }) => !on);
await change(client.toggle(), ({ on }) => on);
await change(client.setPreset(1), ({ presetId }) => presetId === 1);
await change(client.setEffect(fire), ({ segments }) => segments[0].effectId === fire);
await change(client.setPalette(ocean), ({ segments }) => segments[0].paletteId === ocean);
await change(client.setColor([250, 100, 0]), ({ segments }) => segments[0].colors[0][0] === 250);
await client.setSecondaryColor([1, 2, 3]);
await change(client.setBrightness(51), ({ brightness }) => brightness === 51);
const { info, presets } = client;
console.log(JSON.stringify([info.name, info.brand, info.leds.count, presets[1].name]));
process.exit(0);
