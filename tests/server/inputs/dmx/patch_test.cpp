// Tests of what the protocols share: patches, bursts and the loss of a sender.

#include <gmock/gmock.h>

#include <cmath>

#include "config/summary.h"
#include "server/status/input_log.h"
#include "tests/server/inputs/rig.h"
#include "tests/support/frames.h"

namespace dotlight::inputs {
namespace {

using namespace std::chrono_literals;
using namespace test;
using testing::ElementsAre;
using testing::HasSubstr;

constexpr const char* kZones = "zones: [{name: left, width: 2}, {name: right, x: 4}]";

TEST(Patch, Pixel171DependsOnTheUniverseSize) {
  InputRig narrow("artnet: {universe: 1}", 171);
  InputRig wide("artnet: {universe: 1, channels_per_universe: 512}", 171);
  for (InputRig* rig : {&narrow, &wide}) {
    rig->Send(ArtDmx(2, {1, 2, 3, 4}));
    rig->Send(ArtDmx(1, Join({Payload(510), {8, 9}})));
  }
  EXPECT_THAT(narrow.Pixel(170), ElementsAre(1, 2, 3));
  EXPECT_THAT(wide.Pixel(170), ElementsAre(8, 9, 1));
}

TEST(Patch, StartsAtTheFirstChannelAndRunsOn) {
  InputRig rig("artnet: {channel: 509}", 171);
  EXPECT_THAT(rig.Status().universes, ElementsAre(0, 1, 2));
  rig.Send(ArtDmx(0, Join({Payload(508, 99), {1, 2, 99, 99}})));
  rig.Send(ArtDmx(0, {7, 7, 7}));  // This packet ends before the patch starts.
  rig.Send(ArtDmx(1, {3}));
  rig.Send(ArtDmx(2, Payload(512, 5)));
  rig.Wait(10ms);
  EXPECT_THAT(rig.Pixel(0), ElementsAre(1, 2, 3));
  EXPECT_THAT(rig.Pixel(170), ElementsAre(0, 0, 5));
}

TEST(Patch, FollowsItsOrderAndDepth) {
  InputRig wide("sacn: {order: bgr, depth: 16}");
  wide.Send(SacnData(1, {0, 0, 0, 0, 0, 0, 0x12, 0x34, 0x56, 0x78, 0x9A, 0xBC}));
  EXPECT_EQ(wide.Color(1), (effects::Color{0x9ABC, 0x5678, 0x1234}));

  InputRig mono("sacn: {order: mono}");
  mono.Send(SacnData(1, {1, 2}));
  EXPECT_THAT(mono.Pixel(1), ElementsAre(2, 2, 2));
}

TEST(Patch, ZonesLeaveTheSceneAroundThemAndAreLostOneByOne) {
  InputRig rig("sacn: {patches: [{zone: left}, {zone: right}]}", 6, kZones);
  rig.Send(SacnData(1, {1, 0, 0, 2, 0, 0, 3}));
  rig.Wait(2s);
  EXPECT_EQ(std::tuple(rig.Red(0), rig.Red(1), rig.Red(2), rig.Red(4)),
            std::tuple(1, 2, kScene, kScene));
  rig.Send(SacnData(2, {4}), 2);
  rig.Wait(1s);
  EXPECT_EQ(std::tuple(rig.Red(0), rig.Red(3), rig.Red(4)), std::tuple(kScene, kScene, 4));
}

TEST(Patch, ChannelsPastAShortPacketKeepTheirValueUntilTheInputIsLost) {
  InputRig rig("artnet: {}");
  rig.Send(ArtDmx(0, {1, 2, 3}));
  rig.Send(ArtDmx(0, {9}));
  rig.Wait(4999ms);
  EXPECT_THAT(rig.Pixel(), ElementsAre(9, 2, 3));
  rig.Wait(1ms);
  EXPECT_EQ(rig.Red(), kScene);
  rig.Send(ArtDmx(0, {8}));
  EXPECT_THAT(rig.Pixel(), ElementsAre(8, 0, 0));
}

TEST(Patch, AControlFixtureRunsTheEffects) {
  InputRig rig("artnet: {control: true, channel: 2, timeout_s: 60}");
  const auto send = [&](const Payload& channels) { rig.Send(ArtDmx(0, Join({{0}, channels}))); };
  const auto rainbow = [](double seconds) {
    return Render(*Builtin("rainbow"), {6, 1}, seconds)[0];
  };
  send({51, 0, 0, 0, 0, 0});
  EXPECT_THAT(rig.Pixel(5), ElementsAre(51, 51, 51));
  send({255, 4, 0, 255, 0, 51});
  EXPECT_THAT(rig.Pixel(5), ElementsAre(255, 0, 51));

  send({255, 20, 128, 0, 0, 0});
  rig.Wait(2s);
  EXPECT_EQ(rig.Color(), rainbow(2));
  send({255, 24, 64, 0, 0, 0});  // The effect continues at a quarter of the speed.
  rig.Wait(4s);
  EXPECT_EQ(rig.Color(), rainbow(3));

  // Shows saved on lighting desks depend on these values.
  for (const auto& [value, name] : {std::pair(5, "aurora"), {25, "bars"}, {184, "wipe"}}) {
    send({255, Low(static_cast<std::size_t>(value)), 0, 0, 0, 0});
    EXPECT_EQ(rig.Color(), Render(*Builtin(name), {6, 1}, 3)[0]) << name;
  }
  send({255, 245, 0, 0, 0, 0});
  EXPECT_THAT(rig.Pixel(), ElementsAre(255, 255, 255));
}

TEST(Loss, AnArtDmxEveryFourSecondsIsSteady) {
  InputRig rig("artnet: {}");
  for (int packet = 0; packet < 5; ++packet) {
    rig.Send(ArtDmx(0, {9}));
    rig.Wait(4s);
    EXPECT_EQ(rig.Red(), 9);
  }
}

TEST(Loss, HoldsFadesOrGoesToFull) {
  for (const auto& [keys, half_way, after] :
       std::vector<std::tuple<std::string, int, int>>{{"on_loss: hold", 200, 200},
                                                      {"on_loss: fade, fade_s: 2", 100, 0},
                                                      {"on_loss: full", 255, 255}}) {
    InputRig rig("artnet: {" + keys + "}");
    rig.Wait(60s);
    EXPECT_EQ(rig.Red(), kScene);
    rig.Send(ArtDmx(0, {200}));
    rig.Wait(6s);
    EXPECT_EQ(rig.Red(), half_way);
    rig.Wait(60s);
    EXPECT_EQ(rig.Red(), after);

    // Any live source covers what is left, whatever its priority.
    const auto stream = rig.sources.Open("stream");
    test::Publish(*stream, {6, 1}, Payload(18, 5), 1, rig.clock.Now() + 1s);
    EXPECT_EQ(rig.Red(), 5);
    rig.Wait(1s);
    EXPECT_EQ(rig.Red(), after);
  }
}

/// Sends frames of three universes, to check that the canvas always shows one whole frame.
class Burst : public testing::Test {
 protected:
  void Send(unsigned universe, std::uint8_t frame, Duration pause = 100us) {
    rig_.Send(ArtDmx(universe, {frame}));
    rig_.Wait(pause);
  }
  /// Returns the frame that the canvas shows, or -1 if it shows a mixture of frames.
  int Shown() {
    return rig_.Red(0) == rig_.Red(170) && rig_.Red(0) == rig_.Red(340) ? rig_.Red(0) : -1;
  }

  InputRig rig_{"artnet: {}", 510};
};

TEST_F(Burst, IsShownWholeTheMomentThatItIsComplete) {
  int shown = kScene;
  for (std::uint8_t frame = 1; frame < 10; ++frame) {
    for (const unsigned universe : {2U, 0U, 1U}) {
      EXPECT_EQ(Shown(), shown);
      Send(universe, frame, universe == 1 ? 0ms : 3ms);
    }
    EXPECT_EQ(Shown(), shown = frame);
    rig_.Wait(20ms);
  }
}

TEST_F(Burst, ThatLacksAUniverseIsShownAfterAPauseAndThenNoLongerWaitsForIt) {
  Send(0, 1);
  Send(1, 1, 9ms);
  EXPECT_EQ(rig_.Red(), kScene);
  rig_.Wait(1ms);
  EXPECT_EQ(rig_.Red(), 1);
  Send(0, 2);
  Send(1, 2, 0ms);
  EXPECT_EQ(rig_.Red(), 2);
}

TEST_F(Burst, FallsBackIntoStepAfterALostDatagramAt120Hz) {
  for (std::uint8_t frame = 1; frame < 40; ++frame) {
    for (const unsigned universe : {0U, 1U, 2U}) {
      if (frame != 20 || universe != 0) Send(universe, frame);
    }
    if (frame != 20) {
      EXPECT_EQ(Shown(), frame);
    }
    rig_.Wait(8ms);
  }
}

TEST_F(Burst, OfOneSenderIsNotCutByAnother) {
  Send(0, 1);
  Send(1, 1, 20ms);
  rig_.Send(ArtDmx(2, {1}), 2);
  rig_.Wait(20ms);
  Send(0, 2);
  rig_.Send(ArtDmx(2, {9}), 2);
  EXPECT_EQ(std::tuple(rig_.Red(0), rig_.Red(170), rig_.Red(340)), std::tuple(1, 1, 9));
}

TEST(Status, NamesUnpatchedUniversesInFewLines) {
  InputRig rig("artnet: {universe: 1}");
  status::InputLog log;
  std::vector<std::string> lines;
  const auto wait = [&](Duration time) {
    rig.Wait(time);
    for (const auto& line : log.Update({rig.Status()}, "", rig.clock.Now()))
      lines.push_back(line.text);
  };
  for (int packet = 0; packet < 10'000; ++packet) {
    rig.Send(ArtDmx(0, {1}));
    wait(25ms);
  }
  EXPECT_EQ(rig.Red(), kScene);
  EXPECT_EQ(rig.Status().counts.unpatched, 10'000);
  EXPECT_THAT(rig.Status().senders.at(0).unpatched.values(), ElementsAre(0));
  EXPECT_THAT(lines, ElementsAre("Art-Net: 192.0.2.1 is sending",
                                 HasSubstr("sends universe 0 (0:0:0), which is not patched")));

  lines.clear();
  wait(60s);
  for (unsigned host = 0; host < 250; ++host) {
    rig.Send(ArtDmx(100 + host, {1}), Low(host));
    wait(100ms);
  }
  EXPECT_EQ(lines.size(), status::InputLog::kLinesPerMinute);
  EXPECT_EQ(rig.Status().unpatched.values().size(), 16);
  EXPECT_EQ(rig.Status().senders.size(), 64);
}

TEST(Status, ListsEachSenderWithItsRateAndDrops) {
  InputRig rig("sacn: {}", 171);
  for (std::uint8_t frame = 0; frame < 100; ++frame) {
    for (const unsigned universe : {1U, 2U, 2U, 7U}) {
      rig.Send(SacnData(universe, {1}, {.sequence = frame, .priority = 120, .name = "Desk\n\xFF"}));
    }
    rig.Wait(25ms);
  }
  const SenderStatus sender = rig.Status().senders.at(0);
  EXPECT_EQ(std::tuple(sender.name, sender.address, sender.priority),
            std::tuple("Desk\\x0a\\xff", "192.0.2.1", 120));
  EXPECT_THAT(sender.universes, ElementsAre(1, 2));
  EXPECT_NEAR(sender.rate, 40, 0.01);
  EXPECT_EQ(std::tuple(sender.counts.packets, sender.counts.out_of_order, sender.counts.unpatched),
            std::tuple(400, 100, 100));
  rig.Wait(3s);
  EXPECT_EQ(rig.Status().senders.at(0).rate, 0);
  rig.Wait(30s);
  EXPECT_TRUE(rig.Status().senders.empty());
}

TEST(Allow, LetsOnlyListedAddressesInAndNamesTheRest) {
  InputRig rig("artnet: {allow: [192.0.2.7, 192.0.2.128/25, '::/0']}");
  for (const std::uint8_t host : Payload{6, 127}) {
    rig.Send(ArtDmx(0, {1}), host);
    rig.Send(ArtPoll(), host);
  }
  rig.Wait(2s);
  EXPECT_EQ(rig.Red(), kScene);
  EXPECT_TRUE(rig.sent.empty());
  EXPECT_EQ(rig.Status().senders.at(1).counts.refused, 2);
  for (const std::uint8_t host : Payload{7, 128}) {
    rig.Send(ArtDmx(0, {host}), host);
    EXPECT_EQ(rig.Red(), host);
  }
}

TEST(PatchConfig, TheSummaryHasTheTable) {
  const std::string text = config::Summarize(MustLoad(OneChip(
      "name: a, part: LP5860, max_current_ma: 5",
      "zones: [{name: top, x: 2, height: 3}]\ninputs:\n  artnet: {universe: 291, depth: 16, order: "
      "rgbw}\n"
      "  sacn: {patches: [{zone: top, channel: 10}, {chip: a}, {control: true, universe: 9}]}\n"
      "  ddp: {patches: [{zone: top, offset: 3000}, {order: mono}]}")));
  EXPECT_THAT(
      text,
      HasSubstr(
          "  Art-Net universe 291 (1:2:3), channels 1 to 512: pixels (0, 0) to (3, 10), 16-bit "
          "rgbw\n"
          "  Art-Net universe 292 (1:2:4), channels 1 to 16: pixels (4, 10) to (5, 10), 16-bit "
          "rgbw\n"
          "  sACN universe 1, channels 10 to 45: pixels (2, 0) to (5, 2) in 'top', 8-bit rgb\n"
          "  sACN universe 2, channels 1 to 198: dots 0 to 197 of 'a', 8-bit\n"
          "  sACN universe 9, channels 1 to 6: dimmer, effect, speed, red, green, blue\n"
          "  DDP offsets 3000 to 3035: pixels (2, 0) to (5, 2) in 'top', 8-bit rgb\n"
          "  DDP offsets 3036 to 3101: pixels (0, 0) to (5, 10), 8-bit mono\n"));
}

TEST(PatchConfig, NamesWhatIsWrong) {
  for (const auto& [more, cause] : std::vector<std::pair<std::string, std::string>>{
           {"zones: [{name: z, x: 2, width: 5}]", "from 1 to 4, but is '5'; the canvas is 6 by 11"},
           {"zones: [{name: z}, {name: z}]", "already a zone 'z'"},
           {"zones: [{name: left}]\ninputs: {sacn: {zone: lfet}}", "did you mean 'left'?"},
           {"inputs: {sacn: {zone: z}}", "none is defined"},
           {"inputs: {sacn: {chip: chip1, order: rgb}}", "a patch of a chip's dots has no 'order'"},
           {"inputs: {sacn: {universe: 2, patches: [{}]}}", "with 'patches' has no 'universe'"},
           {"inputs: {sacn: {patches: [{}, {universe: 1, channel: 198}]}}",
            "warning: this patch shares channels"},
           {"inputs: {ddp: {universe: 1}}", "unknown key 'universe'"},
           {"inputs: {ddp: {offset: 4294967200}}", "past the highest offset"},
           {"inputs: {artnet: {allow: 10.0.0.0/33}}", "not an address or a subnet"},
           {"inputs: {artnet: {on_loss: black}}", "expected one of: scene, hold, fade, full"},
           {"canvas: {width: 256, height: 256}\ninputs: {artnet: {channels_per_universe: 3}}",
            "the limit is 1280"},
           {"canvas: {width: 256, height: 256}\ninputs: {ddp: {patches: [{}, {}, {}, {}]}}",
            "which is the limit"},
       }) {
    EXPECT_THAT(FormatProblems(config::LoadText(OneChip("part: LP5860, max_current_ma: 5", more))),
                HasSubstr(cause));
  }
}

TEST(Bursts, AUniverseThatCameAloneDoesNotSplitTheNextFullBurst) {
  InputRig rig("artnet: {}", 510);
  const auto burst = [&](std::uint8_t level) {
    for (const unsigned universe : {0U, 1U, 2U}) {
      rig.Send(ArtDmx(universe, {level}));
      rig.Wait(2ms);
      EXPECT_EQ(rig.Red(0) == level, rig.Red(340) == level);
    }
  };
  burst(1);
  for (int frame = 0; frame < 15; ++frame) {
    rig.Send(ArtDmx(2, {1}));
    rig.Wait(25ms);
  }
  burst(2);
  EXPECT_EQ(rig.Red(), 2);
}

TEST(Loss, TheMergeOfTwoSilentSendersIsHeld) {
  InputRig rig("artnet: {timeout_s: 60}");
  rig.Send(ArtDmx(0, {9, 0, 0}), 1);
  rig.Wait(2s);
  rig.Send(ArtDmx(0, {0, 9, 0}), 2);
  rig.Wait(20s);
  EXPECT_THAT(rig.Pixel(), ElementsAre(9, 9, 0));
}

TEST(Loss, ANewSenderInheritsNoChannels) {
  InputRig rig("sacn: {timeout_s: 60}");
  rig.Send(SacnData(1, {9, 9, 9}), 1);
  rig.Wait(3s);
  rig.Send(SacnData(1, {1}), 2);
  EXPECT_THAT(rig.Pixel(), ElementsAre(1, 0, 0));
}

TEST(Loss, AUniverseThatNobodyDrivesIsLost) {
  InputRig rig("sacn: {}");
  rig.Send(SacnData(1, {9, 9, 9}));
  rig.Send(SacnData(1, {0, 0, 0}, {.start_code = 0xDD}));
  rig.Wait(20ms);
  EXPECT_EQ(rig.Red(), kScene);
}

TEST(Reload, APictureStaysUntilItsOwnTimeout) {
  InputRig before("artnet: {}");
  before.Send(ArtDmx(0, {1, 2, 3}));
  before.Wait(3s);
  InputRig after("artnet: {order: bgr}");
  after.TakeOverFrom(before);
  after.Wait(1999ms);
  EXPECT_THAT(after.Pixel(), ElementsAre(3, 2, 1));
  after.Wait(1ms);
  EXPECT_EQ(after.Red(), kScene);
}

TEST(Reload, AHeldPictureStaysButALostOneDoesNotComeBack) {
  for (const auto& [on_loss, red] : {std::pair("on_loss: hold", 9), std::pair("", kScene)}) {
    InputRig before(std::string("artnet: {") + on_loss + "}");
    before.Send(ArtDmx(0, {9}));
    before.Wait(60s);
    InputRig after("artnet: {on_loss: hold, universe: 4}");
    after.TakeOverFrom(before);
    EXPECT_EQ(after.Red(), red);
  }
}

TEST(Reload, APatchWithOtherChannelsAndOtherPixelsStartsEmpty) {
  InputRig before("artnet: {on_loss: hold}");
  before.Send(ArtDmx(0, {9}));
  InputRig after("artnet: {on_loss: hold, universe: 4, order: bgr}");
  after.TakeOverFrom(before);
  EXPECT_EQ(after.Red(), kScene);
}

TEST(Status, ManyUnpatchedUniversesAreLoggedOnce) {
  InputRig rig("artnet: {}");
  status::InputLog log;
  std::size_t lines = 0;
  for (unsigned universe = 1; universe < 100; ++universe) {
    rig.Send(ArtDmx(universe, {1}));
    lines += log.Update({rig.Status()}, "", rig.clock.Now()).size();
  }
  EXPECT_EQ(lines, 2);
}

TEST(IgnoreSync, ShowsEachFrameAtOnceHoweverLateTheSyncIs) {
  InputRig sacn("sacn: {ignore_sync: true}");
  InputRig artnet("artnet: {ignore_sync: true}");
  for (std::uint8_t level = 1; level <= 3; ++level) {
    sacn.Send(SacnData(1, {level}, {.sequence = level, .sync = 7}));
    artnet.Send(ArtDmx(0, {level}));
    EXPECT_EQ(sacn.Red(), level);
    EXPECT_EQ(artnet.Red(), level);
    sacn.Send(SacnSync(7, level));
    artnet.Send(ArtSync());
  }
}

TEST(InputGamma, TakesThePlaceOfTheCanvasGamma) {
  for (const double gamma : {1.0, 2.2, 2.8}) {
    InputRig rig("ddp: {gamma: " + std::to_string(gamma) + "}");
    for (const std::uint8_t level : Payload{0, 1, 128, 255}) {
      rig.Send(Ddp(0, {level}));
      const double light = std::pow(level / 255.0, gamma);
      EXPECT_NEAR(std::pow(rig.Color().red / 65'535.0, 2.2), light, light / 20);
    }
  }
}

TEST(UniverseSize, IsNamedWhenThePacketsSuggestAnotherOne) {
  const auto note = [](int patched, std::size_t used, std::size_t size, bool goes_on = true) {
    InputRig rig("artnet: {channels_per_universe: " + std::to_string(patched) + "}", 300);
    Payload levels(used, 9);
    levels.resize(size);
    rig.Send(ArtDmx(0, levels));
    if (goes_on) rig.Send(ArtDmx(1, Payload(100, 9)));
    // A dark frame must not take the note away.
    rig.Send(ArtDmx(0, Payload(size, 0)));
    return rig.Status().senders.at(0).note;
  };
  using testing::HasSubstr;
  EXPECT_THAT(note(510, 512, 512), HasSubstr("set 'channels_per_universe: 512'"));
  EXPECT_THAT(note(510, 504, 504), HasSubstr("set 'channels_per_universe: 504'"));
  EXPECT_THAT(note(512, 510, 510), HasSubstr("set 'channels_per_universe: 510'"));
  EXPECT_THAT(note(504, 510, 512), HasSubstr("set 'channels_per_universe: 510'"));
  EXPECT_EQ(
      note(510, 510, 512) + note(512, 512, 512) + note(510, 300, 300, false) + note(510, 4, 4), "");

  for (const std::size_t size : {510U, 512U}) {
    InputRig rig("artnet: {}", 300);
    rig.Send(ArtDmx(0, Payload(512, 9)));
    Payload corrected(510, 9);
    corrected.resize(size);
    for (int second = 0; second < 12; ++second) {
      rig.Wait(1s);
      rig.Send(ArtDmx(0, corrected));
    }
    EXPECT_EQ(rig.Status().senders.at(0).note, "");
  }
}

}  // namespace
}  // namespace dotlight::inputs
