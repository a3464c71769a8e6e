#pragma once

#include <filesystem>
#include <stop_token>
#include <string>
#include <vector>

#include "effects/picture.h"
#include "server/loading/load.h"
#include "server/loading/worker_process.h"

/// The slow work on users' files. Each function has a worker process do it, waits for that, and
/// throws as `WorkerProcess` does.
namespace dotlight::loading {

/// Says how which picture is scaled.
struct PictureRequest {
  std::filesystem::path path;
  effects::Size size;
  effects::Fit fit = effects::Fit::kContain;
  effects::View view{};
};

Loaded DecodePicture(WorkerPool& pool, const PictureRequest& request, const std::stop_token& stop);

/// Says which text is laid out for a zone of how many rows, and with which of the user's fonts.
struct TextRequest {
  std::string text;
  std::size_t rows = 0;
  std::vector<std::filesystem::path> fonts;
};

Loaded LayOutText(WorkerPool& pool, const TextRequest& request, const std::stop_token& stop);

/// Runs a script once, as if for a zone of `size`, and checks what it declares. The message of a
/// refusal begins with `file`.
Loaded ReadScript(WorkerPool& pool, const std::string& file, const std::string& source,
                  effects::Size size, const std::stop_token& stop, effects::PrintLine print = {});

/// Runs `kCheckShow` or `kCheckFont` on a file.
void CheckFile(WorkerPool& pool, worker::Job job, const std::filesystem::path& path,
               const std::stop_token& stop);

}  // namespace dotlight::loading
