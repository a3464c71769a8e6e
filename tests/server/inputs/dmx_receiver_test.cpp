#include "server/inputs/dmx_receiver.h"

#include <gmock/gmock.h>

#include "hal/sim/manual_clock.h"
#include "server/inputs/artnet/artnet.h"
#include "server/inputs/sacn/sacn.h"
#include "tests/server/inputs/packets.h"

namespace dotlight::inputs {
namespace {

using namespace std::chrono_literals;
using test::ArtDmx;
using test::Datagram;
using test::SacnData;
using testing::ElementsAre;
using testing::IsEmpty;

/// A receiver for a strip of 171 pixels, one more than a universe of 510 channels holds.
class Rig {
 public:
  explicit Rig(const DmxProtocol& protocol,
               const config::DmxInput& settings = {.universe = 1, .timeout = 2500ms})
      : receiver_(protocol, settings, kCanvas, sources_.Open("test")) {}

  void Send(const Datagram& datagram, std::uint8_t host = 1) {
    receiver_.Receive(datagram, {192, 0, 2, host}, clock_.Now());
    receiver_.Flush(clock_.Now());
  }

  void Wait(Duration time) { clock_.SleepFor(time); }

  /// Nothing while the source is not live.
  std::vector<int> Pixel(std::size_t index = 0) {
    const engine::SourceFrame& frame = sources_.Read(0);
    if (clock_.Now() >= frame.expires) return {};
    const effects::Color color = frame.canvas.pixels()[index];
    return {color.red / 257, color.green / 257, color.blue / 257};
  }

  int Red() { return Pixel().at(0); }
  [[nodiscard]] InputStatus Status() const { return receiver_.Status(); }

 private:
  static constexpr effects::Size kCanvas{171, 1};
  hal::sim::ManualClock clock_;
  engine::SourceTable sources_{kCanvas, clock_};
  DmxReceiver receiver_;
};

Datagram EndingIn(std::uint8_t channel_511, std::uint8_t channel_512) {
  Datagram levels(510);
  levels.insert(levels.end(), {channel_511, channel_512});
  return levels;
}

TEST(DmxReceiver, Pixel171DependsOnTheUniverseSize) {
  Rig narrow(kArtNet);
  Rig wide(kArtNet, {.universe = 1, .channels_per_universe = 512, .timeout = 2500ms});
  for (Rig* rig : {&narrow, &wide}) {
    rig->Send(ArtDmx(2, {1, 2, 3, 4}));
    rig->Send(ArtDmx(1, EndingIn(8, 9)));
  }
  EXPECT_THAT(narrow.Pixel(170), ElementsAre(1, 2, 3));
  EXPECT_THAT(wide.Pixel(170), ElementsAre(8, 9, 1));
}

TEST(DmxReceiver, TheCanvasStartsAtTheFirstChannelAndRunsOn) {
  Rig rig(kArtNet, {.universe = 0, .channel = 509, .timeout = 2500ms});
  EXPECT_EQ(rig.Status().last_universe, 2);
  Datagram first(512, 99);
  first[508] = 1;
  first[509] = 2;
  rig.Send(ArtDmx(0, first));
  rig.Send(ArtDmx(0, {7, 7, 7}));  // Ends before the canvas starts.
  rig.Send(ArtDmx(1, {3}));
  rig.Send(ArtDmx(2, Datagram(512, 5)));
  EXPECT_THAT(rig.Pixel(0), ElementsAre(1, 2, 3));
  EXPECT_THAT(rig.Pixel(170), ElementsAre(0, 0, 5));
}

TEST(DmxReceiver, ChannelsPastAShortPacketKeepTheirValueUntilTheInputIsLost) {
  Rig rig(kArtNet);
  rig.Send(ArtDmx(1, {1, 2, 3}));
  rig.Send(ArtDmx(1, {9}));
  rig.Wait(2499ms);
  EXPECT_THAT(rig.Pixel(), ElementsAre(9, 2, 3));
  rig.Wait(1ms);
  EXPECT_THAT(rig.Pixel(), IsEmpty());
  rig.Send(ArtDmx(1, {8}));
  EXPECT_THAT(rig.Pixel(), ElementsAre(8, 0, 0));
}

TEST(DmxReceiver, CountsWhatItDropsAndNamesUnpatchedUniverses) {
  Rig rig(kArtNet);
  for (int i = 0; i < 10'000; ++i) rig.Send(ArtDmx(0, {1}));
  rig.Send(ArtDmx(3, {1}));
  rig.Send({1, 2, 3});
  EXPECT_THAT(rig.Pixel(), IsEmpty());
  EXPECT_EQ(rig.Status().packets, 10'002);
  EXPECT_EQ(rig.Status().unpatched, 10'001);
  EXPECT_EQ(rig.Status().malformed, 1);
  EXPECT_THAT(rig.Status().unpatched_universes, ElementsAre(0, 3));

  for (unsigned universe = 100; universe < 200; ++universe) rig.Send(ArtDmx(universe, {1}));
  EXPECT_EQ(rig.Status().unpatched_universes.size(), 16);
}

TEST(DmxReceiver, DropsOvertakenArtNetPackets) {
  Rig rig(kArtNet);
  auto accepts = [&, red = std::uint8_t{0}](std::uint8_t sequence) mutable {
    rig.Send(ArtDmx(1, {++red}, sequence));
    return rig.Red() == red;
  };
  EXPECT_TRUE(accepts(255));
  EXPECT_TRUE(accepts(1));
  EXPECT_FALSE(accepts(254));
  EXPECT_TRUE(accepts(1));
  EXPECT_TRUE(accepts(0));
  EXPECT_TRUE(accepts(250));
  rig.Wait(1000ms);
  EXPECT_TRUE(accepts(249));
  EXPECT_EQ(rig.Status().out_of_order, 1);
}

TEST(DmxReceiver, DropsSacnPacketsUpTo19Behind) {
  Rig rig(kSacn);
  rig.Send(SacnData(1, {1}, {.sequence = 50}));
  rig.Send(SacnData(1, {2}, {.sequence = 50}));
  rig.Send(SacnData(1, {3}, {.sequence = 31}));
  EXPECT_EQ(rig.Red(), 1);
  rig.Send(SacnData(1, {4}, {.sequence = 30}));
  EXPECT_EQ(rig.Red(), 4);
}

TEST(DmxReceiver, ALowerPriorityWaitsUntilTheHigherFallsSilent) {
  Rig rig(kSacn, {.universe = 1, .timeout = 60'000ms});
  rig.Send(SacnData(1, {10}, {.priority = 200}));
  rig.Wait(2499ms);
  rig.Send(SacnData(1, {255}), 2);  // The same CID, as from two installations of one program.
  EXPECT_EQ(rig.Red(), 10);
  rig.Wait(1ms);
  rig.Send(SacnData(1, {255}), 2);
  EXPECT_EQ(rig.Red(), 255);
}

TEST(DmxReceiver, TheCanvasIsGivenBackWhenTheLastUniverseIsTerminated) {
  Rig rig(kSacn);
  rig.Send(SacnData(1, {10}));
  rig.Send(SacnData(2, {20}));
  rig.Send(SacnData(2, {99}, {.sequence = 1, .options = 0x40, .cid = 2}));  // Not its sender.
  rig.Send(SacnData(1, {99}, {.sequence = 1, .options = 0x40}));
  EXPECT_EQ(rig.Red(), 10);
  for (std::uint8_t repeat = 1; repeat <= 3; ++repeat) {
    rig.Send(SacnData(2, {99}, {.sequence = repeat, .options = 0x40}));
    EXPECT_THAT(rig.Pixel(), IsEmpty());
  }
}

}  // namespace
}  // namespace dotlight::inputs
