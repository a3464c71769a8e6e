#pragma once

#include "base/clock.h"
#include "base/shared_value.h"
#include "config/config.h"
#include "server/common/slow_calls.h"
#include "server/library/library.h"
#include "server/library/library_user.h"

namespace dotlight::library {

/// What the library's service works with. The references must outlive the service.
struct ServiceParts {
  const SharedValue<config::Config>& config;
  const Clock& clock;
  const SlowCalls& slow_calls;
  loading::Loader& loader;
  Library& library;
  LibraryUser& user;

  /// Waits for a load, unless the API stops.
  void WaitFor(const loading::LoadPtr& load) const {
    const std::stop_token stop = slow_calls.token();
    if (!loader.Wait({&load, 1}, stop)) SlowCalls::ThrowIfStopped(stop);
  }
};

}  // namespace dotlight::library
