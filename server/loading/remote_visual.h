#pragma once

#include <filesystem>
#include <memory>
#include <stop_token>
#include <vector>

#include "effects/script.h"
#include "effects/visual.h"
#include "server/loading/worker_process.h"

/// Visuals that are drawn by a worker process. They are not for the frame path: drawing waits for
/// the worker, and throws as `WorkerProcess` does. The pool must outlive them.
namespace dotlight::loading {

/// Says which channels of which show the pixels of a zone get; see `effects::Show`.
struct ShowRequest {
  std::filesystem::path path;
  std::vector<std::size_t> channels;
  bool partial = false;
  bool once = false;
};

std::unique_ptr<effects::Visual> RunScript(WorkerPool& pool, const effects::Script& script,
                                           std::span<const effects::Value> values,
                                           const std::stop_token& stop,
                                           effects::PrintLine print = {});

/// Opens a show, and waits until that has succeeded.
std::unique_ptr<effects::Visual> RunShow(WorkerPool& pool, const ShowRequest& show,
                                         const std::stop_token& stop);

}  // namespace dotlight::loading
