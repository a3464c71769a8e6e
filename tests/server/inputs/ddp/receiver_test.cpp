#include <gmock/gmock.h>

#include "tests/server/inputs/rig.h"

namespace dotlight::inputs {
namespace {

using namespace std::chrono_literals;
using namespace test;
using testing::ElementsAre;

TEST(Ddp, OnceASenderPushesOnlyAPushShows) {
  InputRig rig("ddp: {}", 1000);
  rig.Send(Ddp(1500, {4, 5, 6}, false));
  rig.Send(Ddp(510, {1, 2, 3}));
  EXPECT_THAT(rig.Pixel(170), ElementsAre(1, 2, 3));
  EXPECT_THAT(rig.Pixel(500), ElementsAre(4, 5, 6));

  rig.Send(Ddp(0, Payload(3000, 7), false));
  rig.Wait(900ms);
  rig.Send(Ddp(0, {}), 2);  // This push is from a host that sends data only to other receivers.
  EXPECT_EQ(rig.Red(), 0);
  rig.Send(Hex("41 00 80 01 00000000 0000"));  // This is the push that xLights broadcasts.
  EXPECT_EQ(rig.Red(999), 7);

  rig.Send(Ddp(0, {8}, false));
  rig.Wait(999ms);
  EXPECT_EQ(rig.Red(), 7);
  rig.Wait(1ms);
  EXPECT_EQ(rig.Red(), 8);
  rig.Wait(1500ms);
  EXPECT_EQ(rig.Red(), kScene);
}

TEST(Ddp, WithoutPushesABurstIsShownWhole) {
  InputRig rig("ddp: {}", 960);
  rig.Send(Ddp(1440, Payload(1440, 1), false));
  EXPECT_EQ(rig.Red(959), kScene);
  rig.Send(Ddp(0, Payload(1440, 1), false));
  EXPECT_EQ(rig.Red(959), 1);

  rig.Send(Ddp(0, {2}, false));
  rig.Send(Ddp(0, {3}, false));
  EXPECT_EQ(rig.Red(), 2);
  rig.Wait(10ms);
  EXPECT_EQ(rig.Red(), 3);
}

TEST(Ddp, ThePatchAndNotTheTypeByteSaysWhatAPixelIs) {
  for (const std::uint8_t type : Payload{0x00, 0x1B, 0x9B, 0x0B}) {
    InputRig rig("ddp: {order: rgbw}");
    rig.Send(Ddp(0, {1, 2, 3, 4, 5, 6, 7, 8}, true, type));
    EXPECT_EQ(rig.Color(1), (effects::Color{5 * 257, 6 * 257, 7 * 257, 8 * 257, true}));
    EXPECT_EQ(rig.Status().senders.at(0).note.empty(), type != 0x0B);
  }
}

TEST(Ddp, AShowWideOffsetIsReportedUntilItIsPatched) {
  InputRig plain("ddp: {}", 50);
  for (const std::uint32_t offset : {3000U, 150U, 0xFFFFFFFFU}) plain.Send(Ddp(offset, {9, 9, 9}));
  EXPECT_EQ(plain.Red(), kScene);
  EXPECT_THAT(plain.Status().unpatched.values(), ElementsAre(3000, 150, 0xFFFFFFFF));

  InputRig patched("ddp: {offset: 3000}", 50);
  patched.Send(Ddp(2999, {8, 9, 9, 9}));
  EXPECT_THAT(patched.Pixel(), ElementsAre(9, 9, 9));
}

TEST(Ddp, AnswersQueriesAtTheirOwnPort) {
  InputRig rig("ddp: {offset: 3000}", 50);
  const auto reply = [](std::uint8_t id, std::string_view json) {
    return Join({{0x45, 0, 0, id, 0, 0, 0, 0, 0, Low(json.size())}, Text(json, json.size())});
  };
  rig.Send(Hex("42 00 00 fb 00000000 0000"));
  rig.Send(Hex("42 00 00 07 00000000 0000"));
  rig.Send(Hex("42 00 00 fa 00000000 0000"), IpAddress::FromV4({192, 0, 2, 1}), true);
  rig.Wait(199ms);  // The MAC address ends in 200.
  ASSERT_EQ(rig.sent.size(), 2);
  rig.Wait(1ms);
  EXPECT_EQ(rig.sent[0].port, 40'000);
  EXPECT_EQ(rig.sent[0].bytes,
            reply(251, R"({"status":{"man":"Dotlight","mod":"dotlightd","ver":")" DOTLIGHT_VERSION
                       R"(","mac":"02:00:00:00:00:c8","push":true,"ntp":false}})"));
  EXPECT_EQ(rig.sent[1].bytes, reply(7, ""));
  EXPECT_EQ(
      rig.sent.at(2).bytes,
      reply(
          250,
          R"({"config":{"ip":"192.0.2.99","nm":"255.255.255.0","ports":[{"port":1,"ts":0,"l":50,"ss":3001}]}})"));
}

TEST(Ddp, ALostDatagramTearsNoLaterFrame) {
  InputRig rig("ddp: {zone: a}", 6, "zones: [{name: a, width: 3}]");
  for (std::uint8_t frame = 1; frame < 9; ++frame) {
    for (const std::uint32_t offset : {0U, 3U, 6U}) {
      if (frame != 2 || offset != 0) rig.Send(Ddp(offset, {frame, 0, 0}, false));
      if (frame < 4) continue;
      EXPECT_EQ(rig.Red(0), rig.Red(2));
    }
    rig.Wait(6ms);
  }
  EXPECT_EQ(rig.Red(), 8);
}

TEST(Ddp, NeighbouringPatchesAreJudgedApart) {
  InputRig rig("ddp: {patches: [{zone: a}, {zone: b, order: rgbw}]}", 6,
               "zones: [{name: a, width: 3}, {name: b, x: 3}]");
  rig.Send(Ddp(0, Payload(21, 5)));
  rig.Wait(2s);
  rig.Send(Ddp(9, {6}, true, 0x1B));
  rig.Wait(2s);
  EXPECT_EQ(std::pair(rig.Red(0), rig.Red(3)), std::pair(kScene, 6));
  EXPECT_EQ(rig.Status().senders.at(0).note, "");
}

}  // namespace
}  // namespace dotlight::inputs
