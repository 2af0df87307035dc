#include "formats/borehole_log.hpp"

#include <fmt/format.h>

#include <utility>

#include "formats/label.hpp"
#include "formats/planes.hpp"
#include "formats/survey.hpp"
#include "formats/text.hpp"

namespace kluft::formats {
namespace {

using analysis::LoggedInterval;

std::optional<Column> find_domain_column(const Table& table) { return table.find({"domain", "structural_domain"}); }

bool bears_on_log(std::string_view label) {
  return bears_on_geometry(label) || has_word(label, "hole borehole drillhole well bh");
}

struct Hole {
  struct Row {
    std::size_t number = 0;
    double depth = 0;
  };
  std::string name;
  std::vector<Row> rows;  ///< by depth
  std::vector<LoggedInterval> intervals;
};

class LogReader {
 public:
  LogReader(const std::filesystem::path& path, const BoreholeOptions& options)
      : options_(options),
        table_(Table::read(path, options.table)),
        alpha_(table_.find({"alpha", "alpha_core", "core_alpha", "alpha_angle", "alfa", "α"}, Quantity::angle)),
        beta_(table_.find({"beta", "beta_core", "core_beta", "beta_angle", "β"}, Quantity::angle)),
        planes_(PlaneColumns::find(table_, options.conventions)),
        log_{.rows = table_.rows(), .notes = table_.notes()} {
    collect_rows(path.stem().string());
    if (!alpha_ && !planes_) {
      table_.fail("a log needs the columns dip and dip_direction, or alpha and beta; it has " +
                  excerpt(joined(table_.header())) + ". --column dip=NAME and the like name others");
    }
    std::vector<std::string> remarks = planes_ ? planes_->notes() : std::vector<std::string>();
    if (alpha_) doubt_degrees(table_, *alpha_, remarks);
    add_notes(table_, remarks, log_.notes);
  }

  BoreholeLog read() && {
    if (!options_.domains.empty()) read_domains();
    if (!options_.survey.empty()) {
      paths_ = read_survey(Table::read(options_.survey, options_.survey_table), options_.survey_dip, log_.notes,
                           options_.conventions);
    }
    for (auto& [key, hole] : holes_) {
      if (options_.domains.empty()) infer_intervals(hole);
      fill(hole, path_of(key, hole));
    }
    if (log_.intervals.empty()) table_.fail("no hole has a logged length; give it with --from and --to, or --domains");
    if (options_.domains.empty() && !(options_.from && options_.to)) {
      log_.notes.emplace_back(
          "the logged length is taken to end at the outermost fractures; --from and --to, or --domains, state it");
    }
    if (options_.survey.empty() && !options_.direction) {
      log_.notes.emplace_back("holes are taken as vertical; --survey, or --azimuth and --plunge, give their course");
    }
    skip(outside_, "outside the logged intervals");
    note_rows(table_, unoriented_, "without an orientation: counted in P10, and in P32 with the mean weight",
              log_.notes);
    note_rows(table_, alpha_only_, "with alpha but no plane: counted in P10 and P32, but not used to fit sets",
              log_.notes);
    add_notes(table_, table_.notes_on_columns(bears_on_log), log_.notes);
    return std::move(log_);
  }

 private:
  void skip(const std::vector<std::size_t>& rows, const std::string& cause) {
    if (!rows.empty()) log_.skipped.emplace_back(cause, rows.size());
    note_rows(table_, rows, "skipped, " + cause, log_.notes);
  }

  bool has_angle(std::size_t row) const {
    return (alpha_ && angle_within(table_, row, *alpha_, 0, 90)) || (planes_ && planes_->pole(table_, row));
  }

  void collect_rows(const std::string& default_name) {
    const auto names = find_hole_column(table_);
    const Column depths = require_depth_column(table_);
    if (depths.match != Match::assigned && (depths.alias == "length" || depths.alias == "distance")) {
      add_notes(table_, {excerpt(depths.name) + " is taken as the depth along the hole"}, log_.notes);
    }
    named_ = names.has_value();
    std::vector<std::size_t> no_depth;
    std::vector<std::size_t> no_hole;
    std::vector<std::size_t> unfractured;
    for (std::size_t row = 0; row < table_.rows(); ++row) {
      if (table_.is_sampled() && (alpha_ || planes_) && !has_angle(row)) {
        unfractured.push_back(row);
        continue;
      }
      const auto depth = table_.maybe_number(row, depths);
      const std::string name = names ? std::string(table_.text(row, *names)) : default_name;
      if (!depth || name.empty()) {
        (depth ? no_hole : no_depth).push_back(row);
        continue;
      }
      if (*depth < 0 || *depth > max_hole_depth)
        table_.fail(row, fmt::format("a depth must be from 0 to {} m along the hole", max_hole_depth));
      holes_.try_emplace(lower_case(name), Hole{name}).first->second.rows.push_back({row, *depth});
    }
    if (holes_.empty()) table_.fail("the log has no row with a depth");
    skip(no_depth, "without a depth");
    skip(no_hole, "without a hole");
    skip(unfractured, "as steps of the log without a fracture");
    for (auto& [key, hole] : holes_) {
      std::stable_sort(hole.rows.begin(), hole.rows.end(), [](Hole::Row a, Hole::Row b) { return a.depth < b.depth; });
    }
  }

  void add_interval(Hole& hole, std::string_view domain, double from, double to) const {
    from = std::max(from, options_.from.value_or(0));
    to = std::min(to, options_.to.value_or(max_hole_depth));
    if (from < to) hole.intervals.push_back({hole.name, std::string(domain), from, to});
  }

  void read_domains() {
    const Table table = Table::read(options_.domains, options_.domains_table);
    const auto names = find_hole_column(table);
    const auto domains = find_domain_column(table);
    const Column tops = table.require({"from", "depth_from", "top", "from_depth", "top_depth"}, Quantity::length);
    const Column bottoms =
        table.require({"to", "depth_to", "bottom", "base", "to_depth", "bottom_depth"}, Quantity::length);
    if (!names && holes_.size() > 1) table.fail("the log has several holes, so this table needs a column `hole`");
    for (std::size_t row = 0; row < table.rows(); ++row) {
      const double from = table.number(row, tops);
      const double to = table.number(row, bottoms);
      if (from >= to) table.fail(row, "`to` must be deeper than `from`");
      const std::string name = names ? std::string(table.text(row, *names)) : holes_.begin()->second.name;
      if (!named_ && names && table.text(0, *names) != name)
        table.fail(row, "the log does not name its hole, so this table may have only one");
      Hole& hole = named_ ? holes_.try_emplace(lower_case(name), Hole{name}).first->second : holes_.begin()->second;
      if (hole.rows.empty() && hole.intervals.empty()) {
        log_.notes.push_back(fmt::format("hole {} is not in the log, so it counts as unfractured", excerpt(name)));
      }
      for (const LoggedInterval& other : hole.intervals) {
        if (from < other.to && other.from < to) table.fail(row, "the interval overlaps an earlier one");
      }
      add_interval(hole, domains ? table.text(row, *domains) : "", from, to);
    }
    add_notes(table, table.notes(), log_.notes);
    add_notes(table, table.notes_on_columns(bears_on_geometry), log_.notes);
  }

  /// The log's own domains change midway between two fractures.
  void infer_intervals(Hole& hole) {
    const auto domains = find_domain_column(table_);
    const auto domain_of = [&](Hole::Row row) { return domains ? table_.text(row.number, *domains) : ""; };
    const std::vector<Hole::Row>& rows = hole.rows;
    double from = options_.from.value_or(rows.front().depth);
    for (std::size_t i = 1; i < rows.size(); ++i) {
      if (domain_of(rows[i]) == domain_of(rows[i - 1])) continue;
      const double boundary = (rows[i - 1].depth + rows[i].depth) / 2;
      add_interval(hole, domain_of(rows[i - 1]), std::exchange(from, boundary), boundary);
    }
    add_interval(hole, domain_of(rows.back()), from, options_.to.value_or(rows.back().depth));

    // A Poisson log has a gap of 25 mean spacings once in 7e10.
    const double spacing = (rows.back().depth - rows.front().depth) / static_cast<double>(rows.size());
    const auto gap = std::adjacent_find(rows.begin(), rows.end(),
                                        [&](Hole::Row a, Hole::Row b) { return b.depth - a.depth > 25 * spacing; });
    if (gap == rows.end() || gap->depth >= options_.to.value_or(max_hole_depth) ||
        gap[1].depth <= options_.from.value_or(0))
      return;
    log_.notes.push_back(
        fmt::format("hole {} has no fracture from {:g} to {:g} m; if that was not logged, leave it out with --domains",
                    excerpt(hole.name), gap->depth, gap[1].depth));
  }

  analysis::WellPath path_of(const std::string& key, const Hole& hole) {
    if (paths_.empty())
      return options_.direction ? analysis::WellPath::straight(*options_.direction) : analysis::WellPath();
    const bool only_pair = holes_.size() == 1 && paths_.size() == 1 && (!named_ || paths_.contains(""));
    const auto found = only_pair ? paths_.begin() : paths_.find(key);
    if (found == paths_.end()) {
      table_.fail(fmt::format("{} has no survey of hole {}; both tables need a column `hole` to match several holes",
                              options_.survey.string(), excerpt(hole.name)));
    }
    const std::vector<analysis::Station>& stations = found->second.stations();
    if (stations.size() > 1 && !hole.rows.empty() && hole.rows.back().depth > stations.back().depth) {
      log_.notes.push_back(
          fmt::format("the survey of hole {} ends at {:g} m, and the hole is taken as straight from there",
                      excerpt(hole.name), stations.back().depth));
    }
    return found->second;
  }

  analysis::LoggedFracture fracture_of(Hole::Row row, Vec3 hole) {
    analysis::LoggedFracture fracture{row.depth};
    if (alpha_) fracture.alpha = angle_within(table_, row.number, *alpha_, 0, 90);
    if (fracture.alpha && options_.alpha_from_normal) fracture.alpha = 90 - *fracture.alpha;
    if (planes_) fracture.pole = planes_->pole(table_, row.number);
    const auto beta = beta_ ? angle_within(table_, row.number, *beta_, -180, 360) : std::nullopt;
    const bool has_bottom_line = std::hypot(hole.x, hole.y) > 1e-6;
    if (fracture.alpha && beta && has_bottom_line) {
      const double turn = (options_.beta_anticlockwise ? -*beta : *beta) + (options_.beta_from_top ? 180 : 0);
      const Vec3 pole = analysis::pole_from_core(hole, *fracture.alpha, turn);
      if (fracture.pole) log_.plane_mismatches.push_back(90 - analysis::alpha_angle(pole, *fracture.pole));
      fracture.pole = fracture.pole.value_or(pole);
    }
    // A plane square to the hole has no beta, and needs none.
    if (fracture.alpha == 90 && !fracture.pole && has_bottom_line) fracture.pole = hole;
    if (fracture.pole && !fracture.alpha) fracture.alpha = analysis::alpha_angle(hole, *fracture.pole);
    if (!fracture.pole) (fracture.alpha ? alpha_only_ : unoriented_).push_back(row.number);
    return fracture;
  }

  void fill(Hole& hole, const analysis::WellPath& path) {
    std::vector<LoggedInterval>& intervals = hole.intervals;
    std::sort(intervals.begin(), intervals.end(), [](const auto& a, const auto& b) { return a.from < b.from; });
    for (const Hole::Row row : hole.rows) {
      const auto next =
          std::partition_point(intervals.begin(), intervals.end(), [&](const auto& i) { return i.from <= row.depth; });
      if (next == intervals.begin() || row.depth > next[-1].to) {
        outside_.push_back(row.number);
      } else {
        next[-1].fractures.push_back(fracture_of(row, path.direction(row.depth)));
      }
    }
    for (LoggedInterval& interval : intervals) {
      interval.path = path;
      log_.intervals.push_back(std::move(interval));
    }
  }

  const BoreholeOptions& options_;
  Table table_;
  std::optional<Column> alpha_;
  std::optional<Column> beta_;
  std::optional<PlaneColumns> planes_;
  BoreholeLog log_;
  bool named_ = false;  ///< the log has a column of holes
  std::map<std::string, Hole> holes_;
  std::map<std::string, analysis::WellPath> paths_;
  std::vector<std::size_t> outside_;
  std::vector<std::size_t> unoriented_;
  std::vector<std::size_t> alpha_only_;
};

}  // namespace

BoreholeLog read_borehole_log(const std::filesystem::path& path, const BoreholeOptions& options) {
  return LogReader(path, options).read();
}

}  // namespace kluft::formats
