// Fuzzes Art-Net, sACN, DDP and WLED, from the datagram to the canvas. The first byte selects the
// input. Each datagram is preceded by one byte that selects its sender and the pause after it, and
// by two bytes for its length.

#include <array>
#include <numeric>
#include <tuple>

#include "server/sound/follower.h"
#include "server/sound/sync_packet.h"
#include "tests/fuzz/fuzzer.h"
#include "tests/server/inputs/rig.h"

namespace dotlight::test {
namespace {

const config::Config& InputConfig(std::size_t number) {
  const auto patched = [](const std::string& input) {
    return input + ", patches: [{zone: z, depth: 16, order: grbw}, {chip: a}, {control: true}]}";
  };
  const auto load = [](const std::string& input) {
    return InputRig::Configure(input, 200, "zones: [{name: z, x: 3, width: 70}]");
  };
  static const std::array kConfigs{
      load("artnet: {programmable: true, rdm: true}"),
      load(patched("artnet: {merge: ltp, rdm: true, on_loss: fade")),
      load("sacn: {}"),
      load(patched("sacn: {strict_sync: true")),
      load("ddp: {}"),
      load(patched("ddp: {on_loss: hold")),
      load("wled: {}"),
      load("wled: {zone: z, order: rgbw}"),
  };
  return kConfigs[number % kConfigs.size()];
}

/// Mends the checksum of an ArtRdm, without which nearly every mutation would be dropped.
Payload WithRdmChecksum(Payload datagram) {
  if (datagram.size() < 49 || datagram[9] != 0x83) return datagram;
  const std::size_t sum =
      std::accumulate(datagram.begin() + 24, datagram.end() - 2, std::size_t{0xCC});
  datagram[datagram.size() - 2] = High(sum);
  datagram.back() = Low(sum);
  return datagram;
}

/// Tries a datagram as a sound packet too.
void FollowSound(std::string_view bytes, sound::Follower& follower) {
  const auto levels = sound::ParseSync(Payload(bytes.begin(), bytes.end()));
  if (!levels) return;
  follower.Update(*levels, std::chrono::milliseconds(20));
  const effects::Sound& sound = follower.sound();
  Require(sound.volume >= 0 && sound.volume <= 1 && std::ranges::max(sound.bands) <= 1,
          "levels run from 0 to 1");
}

void FuzzPackets(std::string_view input) {
  using namespace std::chrono_literals;
  constexpr auto kPauses = std::to_array<Duration>({0ms, 1ms, 25ms, 300ms, 1s, 3s, 6s, 11s});
  inputs::artnet::RemoteSettings remote;
  remote.rdm.device_id = 1;
  InputRig rig(InputConfig(TakeByte(input)), remote);
  sound::Follower follower;
  while (!input.empty()) {
    const std::uint8_t options = TakeByte(input);
    const std::size_t high = TakeByte(input);
    const std::size_t size = high << 8 | TakeByte(input);
    const std::string_view bytes = input.substr(0, size);
    input.remove_prefix(bytes.size());

    FollowSound(bytes, follower);
    const std::size_t saves = rig.saves.size();
    rig.Send(WithRdmChecksum({bytes.begin(), bytes.end()}),
             IpAddress::FromV4({192, 0, 2, Low(options % 16)}), (options & 16) != 0);
    if (rig.saves.size() > saves) rig.FinishSaving(options % 2 == 0);
    rig.Wait(kPauses[options >> 5]);
  }
  std::ignore = rig.Status();
  for (const InputRig::Sent& reply : rig.sent)
    Require(reply.bytes.size() <= 1472, "a reply fits one Ethernet frame");
}

}  // namespace
}  // namespace dotlight::test

FUZZER(dotlight::test::FuzzPackets)
