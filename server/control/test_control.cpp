#include "server/control/test_control.h"

#include <utility>

#include "server/control/api_error.h"
#include "server/control/describe_chips.h"

namespace dotlight::control {

TestControl::TestControl(const BoardControl& board, engine::Engine& engine, Monitor& monitor)
    : board_(board),
      subscription_(monitor.Subscribe([this, &engine](const engine::Snapshot& snapshot) {
        const std::scoped_lock lock(mutex_);
        if (!test_) return;
        if (const auto frame = test_->Advance(snapshot)) engine.SetTestFrame(*frame);
      })) {}

v1::StartSelfTestResponse TestControl::StartSelfTest(const v1::StartSelfTestRequest& request) {
  std::vector<engine::SelfTest::Subject> subjects;
  for (const std::size_t chip : board_.FindOrAll(request.chip())) {
    subjects.push_back({.chip = chip, .request = board_.settings(chip)});
  }
  const double budget_ma = board_.look().budget_ma;

  const std::scoped_lock lock(mutex_);
  if (test_ && !test_->finished()) {
    throw ApiError(ErrorCode::kFailedPrecondition, "a self-test is already running");
  }
  test_.emplace(std::move(subjects), budget_ma);
  return {};
}

v1::GetSelfTestResponse TestControl::GetSelfTest(const v1::GetSelfTestRequest& /*request*/) const {
  v1::GetSelfTestResponse response;
  std::unique_lock lock(mutex_);
  if (!test_) return response;
  response.set_running(!test_->finished());
  response.set_progress(test_->progress());
  if (response.running()) return response;

  const std::vector<engine::SelfTest::Subject> subjects = test_->subjects();
  lock.unlock();
  for (const engine::SelfTest::Subject& subject : subjects) {
    v1::ChipTest& entry = *response.add_chips();
    entry.set_name(board_.chip(subject.chip).name);
    *entry.mutable_dots() =
        DescribeDots(board_.chip(subject.chip), *subject.request.settings, subject.findings);
  }
  return response;
}

bool TestControl::running() const {
  const std::scoped_lock lock(mutex_);
  return test_ && !test_->finished();
}

}  // namespace dotlight::control
