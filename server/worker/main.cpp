// The program that runs users' scripts, decodes their pictures and shows, and reads fonts for the
// daemon. The daemon can kill it at any moment, and gets all of its memory back.

#include <sys/prctl.h>
#include <sys/resource.h>
#include <sys/time.h>
#include <unistd.h>

#include <cstdio>
#include <cstdlib>
#include <fstream>
#include <functional>
#include <new>
#include <utility>

#include "base/memory.h"
#include "effects/fonts/font_files.h"
#include "effects/media/decode.h"
#include "effects/media/show.h"
#include "effects/script/declarations.h"
#include "effects/script/script_instance.h"
#include "server/worker/protocol.h"

namespace dotlight::worker {
namespace {

/// FreeType takes less than this for all of Debian's fonts that are used.
constexpr std::size_t kFontBytes = 8 * kMebibyte;
constexpr int kMaxPrintedLines = 100;

/// Makes the kernel end this process with SIGPROF, once it has used `time` more of the processor.
void LimitProcessorTime(std::chrono::milliseconds time) {
  itimerval timer{};
  timer.it_value.tv_sec = static_cast<time_t>(time.count() / 1000);
  timer.it_value.tv_usec = static_cast<suseconds_t>(time.count() % 1000 * 1000);
  setitimer(ITIMER_PROF, &timer, nullptr);
}

/// Puts this process behind the daemon, for the processor and for memory.
void LimitProcess(std::size_t memory) {
  prctl(PR_SET_NAME, kProgramName);
  setpriority(PRIO_PROCESS, 0, 10);
  std::ofstream("/proc/self/oom_score_adj") << 1000;
  const rlimit no_core{};
  setrlimit(RLIMIT_CORE, &no_core);
  // The sanitizers reserve terabytes.
  if (rlimit limit{}; !DOTLIGHT_SANITIZED && getrlimit(RLIMIT_DATA, &limit) == 0) {
    // The margin is for a show's window, of which only the filled part is asked for.
    limit.rlim_cur = std::min<rlim_t>(limit.rlim_cur, memory + 144 * kMebibyte);
    setrlimit(RLIMIT_DATA, &limit);
  }
}

class Server {
 public:
  Server() : channel_(Descriptor(STDIN_FILENO)) {}

  void Run() {
    LimitProcess(channel_.Take<std::size_t>());
    try {
      RunJob(channel_.Take<Job>());
    } catch (const std::invalid_argument& refusal) {
      Send(Reply::kRefusal, std::string_view(refusal.what()).substr(0, 4096));
    } catch (const std::bad_alloc&) {
      Send(Reply::kOutOfMemory);
    }
  }

 private:
  template <typename... Values>
  void Send(const Values&... values) {
    channel_.Put(values...);
    channel_.Flush();
  }

  void RunJob(Job job) {
    LimitProcessorTime(job <= Job::kRunScript ? kScriptTime : kMediaTime);
    switch (job) {
      case Job::kReadScript:
        ReadScript();
        break;
      case Job::kRunScript:
        RunScript();
        break;
      case Job::kDecodePicture:
        DecodePicture();
        break;
      case Job::kCheckShow:
        CheckShow();
        break;
      case Job::kRunShow:
        RunShow();
        break;
      case Job::kLayOutText:
        LayOutText();
        break;
      case Job::kCheckFont:
        effects::CheckFont(channel_.TakeString(), reserve_);
        Send(Reply::kResult);
    }
  }

  void ReadScript() {
    std::string file = channel_.TakeString();
    std::string source = channel_.TakeString();
    const effects::Script script = effects::ReadScript(
        std::move(file), std::move(source), channel_.Take<effects::Size>(), reserve_, print_);
    channel_.Put(Reply::kResult);
    PutScript(channel_, script);
    channel_.Flush();
  }

  void RunScript() {
    auto script = std::make_shared<effects::Script>(TakeScript(channel_));
    effects::ScriptInstance instance(std::move(script), TakeValues(channel_), reserve_, print_);
    Draw(instance, kScriptTime);
  }

  void DecodePicture() {
    const std::string path = channel_.TakeString();
    effects::DecodePicture(path, {channel_.Take<effects::Size>(), channel_.Take<effects::Fit>(),
                                  channel_.Take<effects::View>(),
                                  [this](std::size_t count) { Send(Reply::kResult, count); },
                                  [this](const effects::Canvas& frame, double seconds) {
                                    Send(Reply::kResult, seconds, frame.pixels());
                                  },
                                  reserve_});
  }

  void CheckShow() {
    effects::Fseq show(channel_.TakeString(), reserve_);
    show.Read(0);
    show.Read(show.frame_count() - 1);
    Send(Reply::kResult);
  }

  void RunShow() {
    const std::string path = channel_.TakeString();
    std::vector<std::size_t> channels(channel_.Take<std::size_t>());
    channel_.TakeInto(std::span(channels));
    effects::Show show(path, channels, channel_.Take<bool>(), reserve_);
    if (channel_.Take<bool>()) show.PlayOnce();
    Send(Reply::kResult);
    Draw(show, kMediaTime);
  }

  void LayOutText() {
    const std::string text = channel_.TakeString();
    const auto rows = channel_.Take<std::size_t>();
    std::vector<std::filesystem::path> fonts(channel_.Take<std::size_t>());
    for (std::filesystem::path& font : fonts) font = channel_.TakeString();
    Reserve(kFontBytes);
    const effects::TextLine line = effects::LayOutWithFonts(
        text, rows, fonts, [this](std::size_t bytes) { Reserve(kFontBytes + bytes); });
    Send(Reply::kResult, line.rows, line.factor, line.warning, line.ink);
  }

  void Print(std::string_view line) {
    if (printed_lines_ == kMaxPrintedLines) return;
    ++printed_lines_;
    Send(Reply::kPrinted, line);
  }

  /// Draws for the daemon until it closes the channel.
  [[noreturn]] void Draw(effects::Visual& visual, std::chrono::milliseconds time_for_each) {
    for (effects::Canvas canvas;;) {
      const auto size = channel_.Take<effects::Size>();
      canvas.Reshape(size, channel_.Take<effects::View>());
      LimitProcessorTime(time_for_each);
      visual.Draw(canvas, channel_.Take<effects::Moment>());
      Send(Reply::kResult, canvas.pixels());
    }
  }

  // Memory is asked for in whole mebibytes, so that most calls need no message.
  void Reserve(std::size_t bytes) noexcept try {
    if (bytes <= granted_) return;
    granted_ = (bytes / kMebibyte + 1) * kMebibyte;
    Send(Reply::kNeedMemory, granted_);
    channel_.Take<bool>();
  } catch (const std::exception&) {
    std::_Exit(0);
  }

  Channel channel_;
  std::size_t granted_ = kMebibyte / 4;
  effects::ReserveMemory reserve_ = std::bind_front(&Server::Reserve, this);
  int printed_lines_ = 0;
  effects::PrintLine print_ = std::bind_front(&Server::Print, this);
};

}  // namespace
}  // namespace dotlight::worker

int main() try {
  if (isatty(STDIN_FILENO) != 0) {
    std::fputs("This program is a part of dotlightd, which starts it when it is needed.\n", stderr);
    return 2;
  }
  dotlight::worker::Server().Run();
  return 0;
} catch (const dotlight::ChannelClosed&) {
  return 0;
} catch (const std::exception& error) {
  std::fprintf(stderr, "dotlight-worker: %s\n", error.what());
  return 1;
}
