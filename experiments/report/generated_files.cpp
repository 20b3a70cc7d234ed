#include <tandem/experiments/formats/digest.hpp>
#include <tandem/experiments/formats/output_file.hpp>
#include <tandem/experiments/report/generated_files.hpp>

#include <fmt/format.h>

#include <fstream>

namespace tandem::experiments::detail {
namespace {

void write_whole(const std::filesystem::path& path, std::string_view text) {
  make_folder(path.parent_path());
  OutputFile file(path, "DIR");
  file.write([&](std::ostream& out) { out << text; });
  file.commit();
}

}  // namespace

GeneratedFiles::GeneratedFiles(std::filesystem::path folder, const std::string& set, Note note)
    : folder_(std::move(folder)),
      list_(folder_ / fmt::format(".{}.sha256", set)),
      note_(std::move(note)) {
  std::ifstream list(list_);
  for (std::string digest, name; list >> digest >> name;) {
    // The folder may come from someone else, and its list must not reach out of it.
    if (!name.starts_with('/') && name.find("..") == std::string::npos) before_[name] = digest;
  }
}

bool GeneratedFiles::is_as_made(const std::string& name) const {
  return before_.contains(name) && sha256_of_file(folder_ / name) == before_.at(name);
}

void GeneratedFiles::move_aside(const std::string& name) const {
  const std::filesystem::path path = folder_ / name;
  if (!std::filesystem::exists(std::filesystem::symlink_status(path)) || is_as_made(name)) return;
  std::string kept;
  for (int number = 1; kept.empty() || std::filesystem::exists(kept); ++number)
    kept = fmt::format("{}.~{}~", path.string(), number);
  std::filesystem::rename(path, kept);
  note_(fmt::format("{} was changed by hand, and is kept as {}", path.string(), kept));
}

void GeneratedFiles::write(const std::string& name, std::string_view text) {
  made_.insert(name);
  if (sha256_of_file(folder_ / name) == sha256_of_text(text)) return;
  move_aside(name);
  write_whole(folder_ / name, text);
}

void GeneratedFiles::expect(const std::string& name) {
  made_.insert(name);
  move_aside(name);
  std::filesystem::remove(folder_ / name);
}

void GeneratedFiles::finish() {
  for (const auto& entry : before_) {
    if (!made_.contains(entry.first) && is_as_made(entry.first))
      std::filesystem::remove(folder_ / entry.first);
  }
  std::string list;
  for (const std::string& name : made_) {
    if (const auto digest = sha256_of_file(folder_ / name))
      list += fmt::format("{}  {}\n", *digest, name);
  }
  write_whole(list_, list);
}

}  // namespace tandem::experiments::detail
