#pragma once

#include <chrono>
#include <cstdint>
#include <span>
#include <vector>

#include "base/channel.h"
#include "effects/script.h"

/// What the daemon and a worker process say to each other. A worker does one job, and ends when its
/// channel is closed.
namespace dotlight::worker {

inline constexpr const char* kProgramName = "dotlight-worker";

/// The daemon first sends the most memory that it could ever grant, then a job, and then the values
/// that are listed for that job.
enum class Job : std::uint8_t {
  /// The values are the file's name, the source and the canvas's size. The result is a script.
  kReadScript,
  /// The values are a script and its parameters' values. The worker then draws.
  kRunScript,
  /// The values are a path, a size, a fit and a view. The first result is the number of frames. A
  /// result for each frame follows, with its seconds and its pixels.
  kDecodePicture,
  /// The value is a path. An empty result says that the first and the last frame can be read.
  kCheckShow,
  /// The values are a path, the number of pixels, their channels, whether the zone is partial,
  /// and whether the show plays once. An empty result says that the show is open. The worker then
  /// draws.
  kRunShow,
  /// The values are a text, a zone's rows, the number of fonts and their paths. The result is the
  /// line's rows, factor, warning and ink.
  kLayOutText,
  /// The value is a path. An empty result says that the font can be opened.
  kCheckFont,
};

// To have a worker draw, the daemon sends a size, a view and a moment. The result is the pixels.

/// Every message from a worker begins with one of these.
enum class Reply : std::uint8_t {
  kResult,
  kRefusal,      ///< A message for the user follows, and the worker ends.
  kOutOfMemory,  ///< The kernel has refused memory, and the worker ends.
  /// The number of bytes that the job needs in all follows. The daemon sends `true`, or kills the
  /// worker.
  kNeedMemory,
  kPrinted,  ///< A line that a script has printed follows, and the job goes on.
};

/// The kernel ends a worker that takes this much processor time for one step. Scripts get a little
/// more than the limit that the sandbox checks, because the sandbox can name the line.
inline constexpr std::chrono::milliseconds kScriptTime{2500};
inline constexpr std::chrono::milliseconds kMediaTime = std::chrono::minutes(2);

void PutScript(Channel& channel, const effects::Script& script);
effects::Script TakeScript(Channel& channel);

void PutValues(Channel& channel, std::span<const effects::Value> values);
std::vector<effects::Value> TakeValues(Channel& channel);

}  // namespace dotlight::worker
