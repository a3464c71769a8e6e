#pragma once

#include <cstddef>
#include <filesystem>
#include <string>

#include "effects/media/scale.h"
#include "server/cli/client.h"

/// The commands that move pictures to and from the daemon.
namespace dotlight::cli {

struct StreamOptions {
  std::string zone;
  unsigned priority = 100;
};

struct PlayOptions {
  effects::Fit fit = effects::Fit::kContain;
  std::size_t first_channel = 1;
  bool loop = false;
  double seconds = 0;  ///< 0 for the file's own length. A still has none, and stays.
};

/// Decodes a picture or a show here, and streams it.
void Play(Client& client, const std::filesystem::path& file, const StreamOptions& stream,
          const PlayOptions& options);

/// Streams standard input at `rate` frames a second, or with 0 one frame for each that is latched.
void Pipe(Client& client, const StreamOptions& stream, v1::PixelFormat format, double rate);

void Upload(Client& client, const std::filesystem::path& file, const std::string& name);

/// Draws the latched frame: for ever on a terminal, unless `once`.
void View(Client& client, bool once);

}  // namespace dotlight::cli
