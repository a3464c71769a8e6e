#include <gmock/gmock.h>

#include "tests/server/inputs/rig.h"

namespace dotlight::inputs {
namespace {

using namespace std::chrono_literals;
using namespace test;
using testing::ElementsAre;

constexpr const char* kPlainWled = "wled: {gamma: 2.2}";

TEST(WledUdp, ReadsEachFormat) {
  for (const char* packet : {"01 02 01 0a141e", "02 02 000000 0a141e", "03 02 00000000 09131d01",
                             "04 02 0001 0a141e", "05 02 0001 09131d01 ff"}) {
    InputRig rig(kPlainWled);
    rig.Send(Hex(packet));
    rig.Wait(10ms);
    EXPECT_THAT(rig.Pixel(1), ElementsAre(10, 20, 30)) << packet;
    EXPECT_EQ(rig.Red(5), 0);
  }
  InputRig rig("wled: {gamma: 2.2, order: rgbw}");
  rig.Send(Hex("03 02 01020304"));
  EXPECT_EQ(rig.Color().white, 4 * 257);
}

TEST(WledUdp, AppliesNoGammaByDefault) {
  InputRig rig("wled: {}");
  rig.Send(Hex("02 02 400000"));
  EXPECT_EQ(rig.Red(), 136);
}

TEST(WledUdp, ShowsAFrameOfSeveralPacketsWhole) {
  InputRig rig(kPlainWled, 257);
  rig.Send(Hex("04 02 0000 010000"));
  EXPECT_EQ(rig.Red(), kScene);
  rig.Send(Hex("04 02 0100 ff0000"));
  EXPECT_THAT((std::array{rig.Red(), rig.Red(256)}), ElementsAre(1, 255));
  // The second packet of this frame is lost.
  rig.Send(Hex("04 02 0000 020000"));
  rig.Send(Hex("04 02 0000 030000"));
  EXPECT_EQ(rig.Red(), 2);
}

TEST(WledUdp, EachPacketSaysHowLongItStays) {
  InputRig rig(kPlainWled);
  for (const int seconds : {1, 10}) {
    rig.Send({2, Low(static_cast<std::size_t>(seconds)), 1, 0, 0});
    rig.Wait(seconds * 1s - 1ms);
    EXPECT_EQ(rig.Red(), 1);
    rig.Wait(2ms);
    EXPECT_EQ(rig.Red(), kScene);
  }
  rig.Send(Hex("02 ff 010000"));
  rig.Wait(1000h);
  EXPECT_EQ(rig.Red(), 1);
  rig.Send(Hex("02 00"));
  EXPECT_EQ(rig.Red(), kScene);
}

TEST(WledUdp, AnEndThatIsAskedForIsNoLoss) {
  for (const std::string action : {"hold", "fade", "full"}) {
    InputRig rig("wled: {on_loss: " + action + "}");
    rig.Send(Hex("02 ff 010000"));
    rig.Send(Hex("02 00"));
    EXPECT_EQ(rig.Red(), kScene) << action;
  }
}

TEST(WledUdp, DropsCommandsAndPixelsThatItDoesNotHave) {
  InputRig rig(kPlainWled);
  for (const char* packet :
       {"00 01 02", "9c da", "7b 7d", "54 3d 30", "02", "04 02 00", "04 02 0006 010203"})
    rig.Send(Hex(packet));
  rig.Wait(1s);
  const PacketCounts counts = rig.Status().counts;
  EXPECT_THAT((std::array{counts.ignored, counts.malformed, counts.unpatched}),
              ElementsAre(4, 2, 1));
  EXPECT_EQ(rig.Red(), kScene);
}

}  // namespace
}  // namespace dotlight::inputs
