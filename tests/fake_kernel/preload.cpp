// Puts the fake kernel under an unmodified program, through LD_PRELOAD. Only ioctl is replaced: the
// program opens real files. FAKE_KERNEL names a folder, in which
//   board.json  describes the hardware (tests/e2e/fake_pi.py writes it),
//   socket      takes "report", a hal::sim::Fault as "CHIP KIND PLACE VALUE" in numbers, or "watch"
//               and "rest" around the counting of torn frames; it answers with the state in JSON,
//   final.json  gets that state when the program exits.

#include <dlfcn.h>
#include <fmt/format.h>
#include <fmt/ranges.h>
#include <sys/socket.h>
#include <sys/un.h>
#include <unistd.h>
#include <yaml-cpp/yaml.h>

#include <array>
#include <atomic>
#include <csignal>
#include <cstdlib>
#include <filesystem>
#include <fstream>
#include <sstream>
#include <thread>

#include "tests/fake_kernel/kernel.h"
#include "tests/fake_kernel/tears.h"

namespace dotlight::test {
namespace {

std::string ToJson(const hal::sim::Report& report, std::uint64_t watched, std::uint64_t torn) {
  std::vector<std::string> chips;
  for (const hal::sim::ChipReport& chip : report.chips) {
    std::vector<std::string> violations(chip.violations.size());
    std::ranges::transform(chip.violations, violations.begin(), [](const auto& violation) {
      return fmt::format("\"{}\"", hal::sim::Describe(violation.rule));
    });
    std::vector<std::string> tuning;
    tuning.reserve(chip.tuning.size());
    for (const auto& [name, values] : chip.tuning) {
      tuning.push_back(fmt::format(R"("{}":"{}")", name, fmt::join(values, ",")));
    }
    chips.push_back(fmt::format(
        R"({{"name":"{}","enabled":{},"mode":{},"latches":{},"levels":[{}],"peakMa":[{}],)"
        R"("currentMa":{},"animating":{},"tuning":{{{}}},"violations":[{}]}})",
        chip.name, chip.enabled, chip.mode, chip.latches, fmt::join(chip.levels, ","),
        fmt::join(chip.peak_ma, ","), chip.current_ma, chip.animating, fmt::join(tuning, ","),
        fmt::join(violations, ",")));
  }
  return fmt::format(R"({{"vsyncHigh":{},"enableHigh":{},"watched":{},"torn":{},"chips":[{}]}})",
                     report.vsync_high, report.enable_high, watched, torn, fmt::join(chips, ","));
}

class Machine {
 public:
  explicit Machine(std::filesystem::path folder) : folder_(std::move(folder)) {
    BuildBoard(YAML::LoadFile(folder_ / "board.json"));

    sockaddr_un address{.sun_family = AF_UNIX, .sun_path = {}};
    (folder_ / "socket").string().copy(address.sun_path, sizeof address.sun_path - 1);
    // A second program on the same folder leaves the socket to the first.
    const bool first =
        bind(listener_, reinterpret_cast<sockaddr*>(&address), sizeof address) == 0 &&
        listen(listener_, 4) == 0;
    if (!first) return;
    // The server thread blocks all signals, so that the program's own threads receive them.
    sigset_t all;
    sigset_t before;
    sigfillset(&all);
    pthread_sigmask(SIG_SETMASK, &all, &before);
    thread_ = std::jthread([this] { Serve(); });
    pthread_sigmask(SIG_SETMASK, &before, nullptr);
  }

  ~Machine() {
    shutdown(listener_, SHUT_RDWR);
    std::ofstream(folder_ / "final.json") << ToJson(board_.Observe(), watched_, torn_);
  }

  std::optional<int> Ioctl(const std::string& path, unsigned long request, void* argument) {
    const std::optional<int> result = kernel_.Ioctl(path, request, argument);
    if (watching_ && path.starts_with("/memfd:line")) CheckForTear();
    return result;
  }

 private:
  void BuildBoard(const YAML::Node& board) {
    for (const YAML::Node& bus : board["i2c"]) {
      board_.AddI2cBus(bus["path"].Scalar(), bus["speed_hz"].as<std::uint32_t>());
      kernel_.AddI2c(bus["path"].Scalar(), bus["smbus_only"].as<bool>());
    }
    for (const YAML::Node& path : board["spi"]) kernel_.AddSpi(path.Scalar());
    for (const YAML::Node& chip : board["chips"]) {
      const std::string path = chip["path"].Scalar();
      if (const YAML::Node pins = chip["pins"]) {
        board_.AddI2cChip(chip["name"].Scalar(), chip["part"].Scalar(), path, pins.as<unsigned>());
      } else {
        board_.AddSpiChip(chip["name"].Scalar(), chip["part"].Scalar(), path);
      }
    }
    const YAML::Node gpio = board["gpio"];
    const std::string path = gpio["path"].Scalar();
    const auto busy = gpio["busy"].as<std::vector<unsigned>>();
    kernel_.AddGpio(path, gpio["label"].Scalar(), {busy.begin(), busy.end()});
    if (const YAML::Node line = gpio["vsync"])
      board_.WireVsync(hal::LineId{path, line.as<unsigned>()});
    if (const YAML::Node line = gpio["enable"])
      board_.WireEnable(hal::LineId{path, line.as<unsigned>()});
    for (const YAML::Node& message : board["history"]) {
      const auto bytes = message["bytes"].as<std::vector<unsigned>>();
      clock_.SleepFor(std::chrono::milliseconds(1));
      std::ignore = board_.OpenSpi(message["path"].Scalar(), 1'000'000)
                        ->Transfer(std::vector<std::uint8_t>(bytes.begin(), bytes.end()), {});
    }
    if (const YAML::Node tears = board["tears"]) {
      watched_chips_ = tears["chips"].as<std::vector<std::string>>();
      steady_ = tears["steady"].as<std::size_t>();
      band_dots_ = tears["band_dots"].as<std::size_t>();
      bands_ = tears["bands"].as<std::size_t>();
    }
  }

  /// Counts the frame that VSYNC has just latched, and reports it if it is torn.
  void CheckForTear() {
    const hal::sim::Report report = board_.Observe();
    if (!report.vsync_high) return;
    std::vector<hal::sim::ChipReport> chips(watched_chips_.size());
    std::ranges::transform(watched_chips_, chips.begin(), [&](const std::string& name) {
      return *std::ranges::find(report.chips, name, &hal::sim::ChipReport::name);
    });
    ++watched_;
    if (!IsTorn(chips, steady_, band_dots_, bands_)) return;
    ++torn_;
    for (hal::sim::ChipReport& chip : chips) {
      chip.levels.erase(std::ranges::unique(chip.levels).begin(), chip.levels.end());
      chip.levels.resize(std::min(chip.levels.size(), 3 * bands_));
      fmt::print(stderr, "torn: frame {}, {} has runs of {}\n", watched_.load(), chip.name,
                 chip.levels);
    }
  }

  void Serve() {
    for (int client = 0; (client = accept(listener_, nullptr, nullptr)) >= 0; close(client)) {
      std::array<char, 256> buffer{};
      if (recv(client, buffer.data(), buffer.size() - 1, 0) <= 0) continue;
      std::istringstream command(buffer.data());
      std::string chip;
      int kind = 0;
      std::size_t place = 0;
      if (int value = 0; command >> chip >> kind >> place >> value) {
        board_.Inject(chip, {static_cast<hal::sim::Fault::Kind>(kind), place,
                             static_cast<std::uint8_t>(value)});
      }
      if (chip == "watch" || chip == "rest") watching_ = chip == "watch";
      const std::string report = ToJson(board_.Observe(), watched_, torn_);
      send(client, report.data(), report.size(), MSG_NOSIGNAL);
    }
  }

  std::filesystem::path folder_;
  SteadyClock clock_;
  hal::sim::Board board_{clock_};
  Kernel kernel_{board_};

  // The next four members are the arguments of `IsTorn`.
  std::vector<std::string> watched_chips_;
  std::size_t steady_ = 0;
  std::size_t band_dots_ = 0;
  std::size_t bands_ = 0;
  std::atomic<bool> watching_ = false;
  std::atomic<std::uint64_t> watched_ = 0;
  std::atomic<std::uint64_t> torn_ = 0;

  int listener_ = socket(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC, 0);
  std::jthread thread_;
};

Machine& GetMachine() {
  const char* folder = std::getenv("FAKE_KERNEL");
  static Machine machine(folder == nullptr ? "." : folder);
  return machine;
}

[[gnu::constructor]] void Boot() { GetMachine(); }

}  // namespace
}  // namespace dotlight::test

// NOLINTNEXTLINE(readability-identifier-naming): libc's name
extern "C" int ioctl(int descriptor, unsigned long request, void* argument) {
  std::error_code ignored;
  const auto path =
      std::filesystem::read_symlink(fmt::format("/proc/self/fd/{}", descriptor), ignored);
  if (const auto result = dotlight::test::GetMachine().Ioctl(path, request, argument)) {
    if (*result < 0) errno = -*result;
    return std::max(*result, -1);
  }
  static const auto kReal =
      reinterpret_cast<int (*)(int, unsigned long, ...)>(dlsym(RTLD_NEXT, "ioctl"));
  return kReal(descriptor, request, argument);
}
