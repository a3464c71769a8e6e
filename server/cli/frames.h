#pragma once

#include <cstddef>
#include <filesystem>
#include <functional>
#include <string>

#include "effects/picture.h"
#include "server/cli/client.h"

/// The commands that move pictures to and from the daemon.
namespace dotlight::cli {

struct StreamOptions {
  std::string zone;
  unsigned priority = 100;
};

struct PlayOptions {
  std::function<void()> on_start;  ///< This is called once the file has been opened.
  effects::Fit fit = effects::Fit::kContain;
  std::size_t first_channel = 1;
  bool loop = false;
  /// How long to play; 0 means the file's own length. A still picture has no length, so it then
  /// stays until the command is interrupted.
  double seconds = 0;
};

/// Decodes a picture or a show on this host, and streams its frames to the daemon.
void Play(Client& client, const std::filesystem::path& file, const StreamOptions& stream,
          const PlayOptions& options);

/// Streams raw frames from standard input at `rate` frames a second. If `rate` is 0, each frame is
/// sent when the one before it has been latched.
void Pipe(Client& client, const StreamOptions& stream, v1::PixelFormat format, double rate);

/// Draws the latched frame as text. On a terminal it keeps redrawing, unless `once` is set.
void View(Client& client, bool once);

}  // namespace dotlight::cli
