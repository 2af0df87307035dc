#include "store/provenance.hpp"

#include <fcntl.h>
#include <fmt/format.h>
#include <openssl/evp.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <memory>
#include <set>

#include "formats/network_file.hpp"
#include "store/file.hpp"

namespace kluft::store {
namespace {

using Texts = std::map<std::string, std::string>;

std::string sha256(const std::filesystem::path& path) {
  const File file(path, O_RDONLY);
  const std::unique_ptr<EVP_MD_CTX, decltype(&EVP_MD_CTX_free)> context(EVP_MD_CTX_new(), EVP_MD_CTX_free);
  if (EVP_DigestInit_ex(context.get(), EVP_sha256(), nullptr) != 1) throw std::runtime_error("OpenSSL has no SHA-256");
  constexpr std::size_t block = 1 << 16;
  for (std::uint64_t offset = 0; offset < file.size(); offset += block) {
    const Bytes bytes = file.read(offset, block);
    EVP_DigestUpdate(context.get(), bytes.data(), bytes.size());
  }
  std::array<unsigned char, 32> digest{};
  EVP_DigestFinal_ex(context.get(), digest.data(), nullptr);
  std::string text;
  for (const unsigned char byte : digest) text += fmt::format("{:02x}", byte);
  return text;
}

std::string value_or(const Texts& texts, const std::string& key, const std::string& fallback) {
  const auto found = texts.find(key);
  return found == texts.end() ? fallback : found->second;
}

bool is_free_to_change(const std::string& key, const std::string& kind) {
  if (key.starts_with("observations.")) return kind == "run";  // they weight its realizations, but steer a chain
  return key == "realizations" || key == "chains.count" || key.starts_with("ensemble.") ||
         key.starts_with("thresholds.") || key.ends_with(".time_limit");
}

std::string describe_selection(const Provenance& provenance) {
  return provenance.only ? fmt::format("realization {} alone", *provenance.only) : "the whole ensemble";
}

constexpr std::array text_members{&Provenance::kind, &Provenance::case_path, &Provenance::case_text,
                                  &Provenance::solver_options};
constexpr std::array map_members{&Provenance::values, &Provenance::input_paths, &Provenance::checksums,
                                 &Provenance::versions};

}  // namespace

int Provenance::edition() const { return std::stoi(value_or(values, "edition", "1")); }

void Provenance::add_inputs(const std::map<std::string, std::filesystem::path>& files) {
  const auto add = [&](const std::string& key, const std::filesystem::path& path) {
    input_paths[key] = std::filesystem::absolute(path).lexically_normal();
    checksums[key] = sha256(path);
  };
  for (const auto& [key, path] : files) {
    add(key, path);
    for (const auto& companion : formats::companion_files(path)) add(key + companion.extension().string(), companion);
  }
}

std::vector<std::string> differences(const Provenance& before, const Provenance& now) {
  if (before.kind != now.kind) return {fmt::format("the command was `{}` and is now `{}`", before.kind, now.kind)};
  std::vector<std::string> lines;
  if (before.only != now.only) {
    lines.push_back(fmt::format("it was {} and is now {}", describe_selection(before), describe_selection(now)));
  }
  std::set<std::string> keys;
  for (const Texts* texts : {&before.values, &now.values, &before.checksums, &now.checksums}) {
    for (const auto& [key, text] : *texts) keys.insert(key);
  }
  for (const std::string& key : keys) {
    if (is_free_to_change(key, now.kind)) continue;
    const std::string unset = key == "edition" ? "1" : "not set";
    const std::string was = value_or(before.values, key, unset);
    const std::string is = value_or(now.values, key, unset);
    if (before.checksums.contains(key) && now.checksums.contains(key)) {
      // A file may move, but not change.
      if (before.checksums.at(key) == now.checksums.at(key)) continue;
      lines.push_back(fmt::format("{}: the contents of {} have changed", key, now.input_paths.at(key)));
    } else if (was != is) {
      lines.push_back(fmt::format("{} was {} and is now {}", key, was, is));
    }
  }
  return lines;
}

std::optional<std::string> differing_array(const Provenance& first, const Provenance& second) {
  const auto same = [](double a, double b) { return a == b || (std::isnan(a) && std::isnan(b)); };
  for (const auto& [path, array] : first.common.arrays) {
    const auto other = second.common.arrays.find(path);
    if (other == second.common.arrays.end()) continue;
    const std::vector<double>& values = other->second.values;
    if (!std::equal(values.begin(), values.end(), array.values.begin(), array.values.end(), same)) return path;
  }
  return std::nullopt;
}

Bytes serialize(const Provenance& provenance) {
  ByteWriter out;
  for (const auto member : text_members) out.put(provenance.*member);
  for (const auto member : map_members) out.put(serialize(Record{.texts = provenance.*member}));
  out.put(provenance.realizations);
  out.put(provenance.only.has_value());
  out.put(provenance.only.value_or(0));
  out.put(serialize(provenance.common));
  return out.bytes();
}

Provenance deserialize_provenance(std::string_view bytes) {
  ByteReader in(bytes);
  Provenance provenance;
  for (const auto member : text_members) in.get(provenance.*member);
  for (const auto member : map_members) provenance.*member = deserialize_record(in.get<Bytes>()).texts;
  in.get(provenance.realizations);
  const bool alone = in.get<bool>();
  const auto only = in.get<std::uint64_t>();
  if (alone) provenance.only = only;
  provenance.common = deserialize_record(in.get<Bytes>());
  return provenance;
}

}  // namespace kluft::store
