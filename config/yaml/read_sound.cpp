#include "config/yaml/read_sound.h"

#include "config/yaml/read_inputs.h"

namespace dotlight::config {

Sound ReadSound(const YamlValue& value, const Ipv4Address& listen) {
  const YamlMapping section = value.Keys({"device", "sync", "demo", "gate_db", "allow"});
  Sound sound;
  sound.device = section["device"].Text().value_or("");
  sound.sync = section["sync"].Flag().value_or(false);
  sound.made_up = section["demo"].Flag().value_or(false);
  sound.gate_db = section["gate_db"].Number(-100, 0).value_or(sound.gate_db);
  sound.listen = listen;
  sound.allow = ReadAllowList(section["allow"]);
  if (sound.made_up) {
    section.Forbid({"device", "gate_db", "allow"}, "the made-up sound of 'demo'");
    if (sound.sync) section.Forbid({"sync"}, "the made-up sound of 'demo'");
  } else if (section["device"]) {
    section.Forbid({"allow"}, "sound from a 'device'");
    if (sound.sync && IsLoopback(listen))
      section["sync"].Warn("sound packets reach no other host without 'listen: 0.0.0.0'");
  } else if (sound.sync) {
    section.Forbid({"gate_db"}, "sound from packets");
  } else {
    value.Error("'sound' needs a source: 'device: default', 'sync: true' or 'demo: true'");
  }
  return sound;
}

}  // namespace dotlight::config
