#include "config/yaml/named_files.h"

#include "base/text.h"

namespace dotlight::config {

void NamedFiles::Restrict(std::set<NamedFile> allowed, const Tables& tables) {
  for (const auto& entry : tables) allowed.insert({NamedFile::kTable, entry.first});
  allowed_ = std::move(allowed);
  tables_ = &tables;
}

std::optional<std::string> NamedFiles::NameOf(const YamlValue& value, const char* use) {
  auto name = value.Text();
  if (!name) return name;
  if (allowed_ && !allowed_->contains({use, *name})) {
    value.Error(fmt::format("an edit through the API cannot name the file {}; {}", Quote(*name),
                            use == std::string_view(NamedFile::kTable)
                                ? "send the table with the edit"
                                : "change this on the host"));
    return std::nullopt;
  }
  used_.insert({use, *name});
  return name;
}

std::optional<std::filesystem::path> NamedFiles::PathOf(const YamlValue& value, const char* use) {
  const auto name = NameOf(value, use);
  return name ? std::optional(folder_ / *name) : std::nullopt;
}

std::string NamedFiles::ParseTable(const YamlValue& value, const YamlValue& at,
                                   const std::function<void(const std::string&)>& parse,
                                   std::size_t limit) {
  const std::string name = NameOf(value, NamedFile::kTable).value_or("");
  if (name.empty()) return {};
  std::string prefix = Escape((folder_ / name).string(), 1024) + ": ";
  const auto read = [&] {
    if (tables_ != nullptr && tables_->contains(name)) {
      parse(NormalizeText(tables_->at(name), limit));
    } else {
      ParseTextFile(folder_ / name, parse, limit);
    }
  };
  at.Try(read, prefix);
  return prefix;
}

}  // namespace dotlight::config
