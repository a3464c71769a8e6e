#include <sys/socket.h>
#include <sys/un.h>

#include "base/descriptor.h"
#include "server/daemon/darken.h"
#include "server/daemon/systemd.h"
#include "tests/support/rig.h"
#include "tests/support/temp_folder.h"

namespace dotlight::daemon {
namespace {

using namespace std::chrono_literals;
using testing::Each;

TEST(Darken, PutsOutWhatAKilledDaemonLeftLit) {
  test::Rig rig(test::OnI2c({"part: LP5866T, address: 2, max_current_ma: 10",
                             "part: LP5812C, max_current_ma: 10, layout: {x: 6}"},
                            "- {type: spi, chips: [{part: LP5867, device: s, max_current_ma: 5, "
                            "layout: {x: 9}}]}"));
  rig.Send(255);
  rig.Run();
  // The daemon was killed in the middle of a VSYNC pulse.
  ASSERT_FALSE(rig.board.OpenLine({"g", 1})->Set(true));
  rig.clock.SleepFor(1s);
  for (const auto& chip : rig.board.Observe().chips) ASSERT_GT(chip.current_ma, 0);

  Darken(chips::DrivenBy(rig.config), rig.board, rig.clock);
  const hal::sim::Report report = rig.board.Observe();
  EXPECT_FALSE(report.vsync_high);
  for (const auto& chip : report.chips) {
    EXPECT_THAT(chip.levels, Each(0));
    EXPECT_FALSE(chip.enabled);
    EXPECT_TRUE(chip.violations.empty());
  }
  // The rig's frame loop does not know about the reset, and would write to chips in standby.
  for (std::size_t chip = 0; chip < 3; ++chip) rig.Inject(chip, {hal::sim::Fault::Kind::kBrownOut});
}

TEST(Watchdog, IsFedOnlyWhileFramesAreLatched) {
  const test::TempFolder temp;
  const Descriptor systemd(socket(AF_UNIX, SOCK_DGRAM | SOCK_NONBLOCK, 0));
  sockaddr_un address{.sun_family = AF_UNIX, .sun_path = {}};
  (temp.path / "notify").string().copy(address.sun_path, sizeof address.sun_path - 1);
  ASSERT_EQ(bind(systemd.get(), reinterpret_cast<sockaddr*>(&address), sizeof address), 0);
  setenv("NOTIFY_SOCKET", address.sun_path, 1);
  setenv("WATCHDOG_USEC", "8000000", 1);

  std::uint64_t frames = 0;
  const Task feed = FeedWatchdog([&] { return frames; });
  std::vector<std::string> received;
  for (const unsigned count : {0U, 5U, 9U, 9U, 9U, 10U}) {
    frames = count;
    EXPECT_EQ(feed(), 2s);
    std::array<char, 32> message{};
    recv(systemd.get(), message.data(), message.size() - 1, 0);
    received.emplace_back(message.data());
  }
  unsetenv("NOTIFY_SOCKET");
  unsetenv("WATCHDOG_USEC");
  EXPECT_THAT(received, testing::ElementsAre("", "WATCHDOG=1", "WATCHDOG=1", "", "", "WATCHDOG=1"));
}

}  // namespace
}  // namespace dotlight::daemon
