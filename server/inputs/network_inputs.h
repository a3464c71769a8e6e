#pragma once

#include <memory>
#include <vector>

#include "config/config.h"
#include "server/engine/sources.h"
#include "server/inputs/dmx_receiver.h"

namespace dotlight::inputs {

/// The sockets of the configured inputs, and the thread that reads them.
class NetworkInputs {
 public:
  /// Throws a `std::runtime_error` fit for the user. `sources` and `clock` must outlive this.
  NetworkInputs(const config::Config& config, engine::SourceTable& sources,
                const hal::Clock& clock);
  ~NetworkInputs();

  /// For any thread.
  [[nodiscard]] std::vector<InputStatus> Status() const;

 private:
  class Impl;
  std::unique_ptr<Impl> impl_;
};

}  // namespace dotlight::inputs
