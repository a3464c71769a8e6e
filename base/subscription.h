#pragma once

#include <functional>
#include <memory>
#include <utility>

namespace dotlight {

/// Stands for a function that is called on some event. After its subscription is destroyed, the
/// function is not running and will not run again.
using Subscription = std::shared_ptr<void>;

/// Returns a subscription that calls `end` when it is destroyed.
inline Subscription EndedBy(std::function<void()> end) {
  return {nullptr, [end = std::move(end)](void* /*nothing*/) { end(); }};
}

}  // namespace dotlight
