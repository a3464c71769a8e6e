#pragma once

#include <filesystem>
#include <stop_token>
#include <string>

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

/// Runs a script once, as if for a zone of `size`, and checks what it declares. The message of a
/// refusal begins with `file`.
Loaded ReadScript(WorkerPool& pool, const std::string& file, const std::string& source,
                  effects::Size size, const std::stop_token& stop);

/// Reads the first and the last frame of a show.
void CheckShow(WorkerPool& pool, const std::filesystem::path& path, const std::stop_token& stop);

}  // namespace dotlight::loading
