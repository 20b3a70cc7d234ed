// Compressed files, archives and standard input.
#include "fixtures/folder.hpp"
#include "fixtures/outcomes.hpp"
#include "fixtures/reading.hpp"

#include <archive.h>
#include <archive_entry.h>

#include <cstdio>

namespace tandem::experiments {
namespace {

using test::graph_in;
using test::graph_refusal;
using testing::HasSubstr;
using Members = std::vector<std::pair<std::string, std::string>>;

std::string packed(const Members& members, int format, int filter) {
  std::string bytes(1 << 20, '\0');
  std::size_t used = 0;
  archive* const writer = archive_write_new();
  archive_write_set_format(writer, format);
  archive_write_add_filter(writer, filter);
  archive_write_set_bytes_in_last_block(writer, 1);
  archive_write_open_memory(writer, bytes.data(), bytes.size(), &used);
  for (const auto& [name, contents] : members) {
    archive_entry* const entry = archive_entry_new();
    archive_entry_set_pathname(entry, name.c_str());
    archive_entry_set_filetype(entry, AE_IFREG);
    archive_entry_set_size(entry, std::ssize(contents));
    archive_write_header(writer, entry);
    archive_write_data(writer, contents.data(), contents.size());
    archive_entry_free(entry);
  }
  archive_write_free(writer);
  return bytes.substr(0, used);
}

std::string compressed(const std::string& bytes, int filter = ARCHIVE_FILTER_GZIP) {
  return packed({{"data", bytes}}, ARCHIVE_FORMAT_RAW, filter);
}

const std::string metis_triangle = "3 3\n2 3\n1 3\n1 2\n";

TEST(Packing, TheNameUnderTheCompressionGivesTheFormat) {
  EXPECT_EQ(graph_in(compressed(metis_triangle), "T.GRAPH.GZ").format, "gzip: METIS");
  EXPECT_EQ(graph_in(compressed(metis_triangle, ARCHIVE_FILTER_BZIP2), "t.graph.bz2").format,
            "bzip2: METIS");
  EXPECT_EQ(graph_in(compressed(metis_triangle, ARCHIVE_FILTER_XZ), "t.graph.xz").format,
            "xz: METIS");
  EXPECT_EQ(graph_in(compressed(metis_triangle, ARCHIVE_FILTER_ZSTD), "t.graph.zst").format,
            "zstd: METIS");
  EXPECT_EQ(graph_in(compressed("1 2\n") + compressed("2 3\n"), "joined").vertices, 3);
}

TEST(Packing, ADownloadIsReadAsItComes) {
  const std::string banner = "%%MatrixMarket matrix coordinate pattern general\n";
  EXPECT_EQ(graph_in(packed({{"x/x_b.mtx", banner + "2 2 0"},
                             {"x/x.mtx", banner + "7 7 0"},
                             {"x/x_nodename.txt", "a"}},
                            ARCHIVE_FORMAT_TAR, ARCHIVE_FILTER_GZIP),
                     "x.tar.gz")
                .vertices,
            7);
  EXPECT_FALSE(
      graph_in(
          packed({{"x/README.x", "read me"}, {"x/meta.x", "name: x"}, {"x/out.x", "% sym\n1 2\n"}},
                 ARCHIVE_FORMAT_TAR, ARCHIVE_FILTER_BZIP2),
          "x.tar.bz2")
          .directed);
  EXPECT_EQ(graph_in(packed({{"readme.html", "<p>"}, {"x.edges", "1 2\n"}}, ARCHIVE_FORMAT_ZIP,
                            ARCHIVE_FILTER_NONE),
                     "x.zip")
                .vertices,
            2);
  EXPECT_THAT(graph_refusal(packed({{"a.edges", "1 2\n"}, {"b.edges", "1 2\n"}}, ARCHIVE_FORMAT_ZIP,
                                   ARCHIVE_FILTER_NONE)),
              HasSubstr("both 'a.edges' and 'b.edges'"));
  EXPECT_THAT(
      graph_refusal(packed({{"xl/workbook.xml", ""}}, ARCHIVE_FORMAT_ZIP, ARCHIVE_FILTER_NONE)),
      HasSubstr("as CSV"));
}

TEST(Packing, ATarMayStartWithALongName) {
  for (const int format :
       {ARCHIVE_FORMAT_TAR_USTAR, ARCHIVE_FORMAT_TAR_PAX_INTERCHANGE, ARCHIVE_FORMAT_TAR_GNUTAR}) {
    for (const std::size_t length : {92, 96, 140}) {
      const Members members{{std::string(length, 'x') + "/g.edges", "1 2\n2 3\n"}};
      const Edges edges = graph_in(packed(members, format, ARCHIVE_FILTER_GZIP), "x.tgz");
      EXPECT_EQ(edges.vertices, 3);
      EXPECT_THAT(edges.format, HasSubstr("/g.edges' in the archive"));
    }
  }
  const Members full{{std::string(94, 'x') + ".edges", "1 2\n"}, {"notes.txt", "a"}};
  EXPECT_THAT(graph_in(packed(full, ARCHIVE_FORMAT_TAR_USTAR, ARCHIVE_FILTER_NONE)).format,
              HasSubstr("alone of its 2 files"));
}

TEST(SparseNpz, RepeatedEntriesAddUpInTheirOwnType) {
  using namespace std::string_literals;
  using test::npy_header;
  for (const auto& [type, data, sum] : std::vector<std::tuple<std::string, std::string, double>>{
           {"|b1", "\1\0\1"s, 1},
           {"|i1", "\x64\0\x64"s, -56},
           {"|u1", "\xC8\0\x64"s, 44},
           {"<i2", "\x64\0\0\0\x64\0"s, 200},
           {"<f4", "\0\0\x80\x4B\0\0\0\0\0\0\x80\x3F"s, 0x1p24}}) {
    const std::string bytes = packed({{"row.npy", npy_header("|i1", "3,") + "\0\0\0"s},
                                      {"col.npy", npy_header("|i1", "3,") + "\1\0\1"s},
                                      {"format.npy", npy_header("|S3", "") + "coo"},
                                      {"shape.npy", npy_header("|i1", "2,") + "\1\2"},
                                      {"data.npy", npy_header(type, "3,") + data}},
                                     ARCHIVE_FORMAT_ZIP, ARCHIVE_FILTER_NONE);
    EXPECT_EQ(test::matrix_in(bytes), (test::Rows{{0, sum}})) << type;
  }
}

TEST(Packing, ATruncatedOrDamagedFileIsRefused) {
  std::string edges;
  for (int k = 0; k < 2000; ++k) edges += std::to_string(k * k) + " 1\n";
  for (const int filter :
       {ARCHIVE_FILTER_GZIP, ARCHIVE_FILTER_BZIP2, ARCHIVE_FILTER_XZ, ARCHIVE_FILTER_ZSTD}) {
    const std::string whole = compressed(edges, filter);
    EXPECT_THAT(graph_refusal(whole.substr(0, whole.size() - 5)), HasSubstr("cannot be unpacked"))
        << filter;
  }
  std::string damaged = compressed(edges);
  damaged[damaged.size() - 6] ^= 1;  // In the checksum.
  EXPECT_THAT(graph_refusal(damaged), HasSubstr("cannot be unpacked"));
}

TEST(Packing, NoFlippedBitHidesBehindThePaddingOfATar) {
  std::string edges;
  for (int k = 0; k < 40; ++k) edges += std::to_string(k * k * k) + " 1\n";
  const std::string tar = packed({{"g.edges", edges}}, ARCHIVE_FORMAT_TAR, ARCHIVE_FILTER_NONE) +
                          std::string(1 << 18, 0);
  const std::string whole = compressed(tar, ARCHIVE_FILTER_XZ);
  EXPECT_EQ(unpack({"g.tar", whole}).bytes, edges);
  for (std::size_t at = 24; at < whole.size(); at += 3) {
    std::string damaged = whole;
    damaged[at] ^= 4;
    EXPECT_THAT(graph_refusal(damaged), HasSubstr("cannot be unpacked")) << at;
  }
}

TEST(Packing, ZstdMayStartWithASkippableFrame) {
  const std::string frame("\x50\x2A\x4D\x18\4\0\0\0size", 12);
  EXPECT_EQ(graph_in(frame + compressed("1 2\n2 3\n", ARCHIVE_FILTER_ZSTD)).vertices, 3);
}

TEST(Packing, ABombIsRefused) {
  const std::string megabyte = compressed(std::string(1 << 20, '\n'));
  std::string bomb;
  for (int k = 0; k < 4096; ++k) bomb += megabyte;
  EXPECT_THAT(graph_refusal(bomb), HasSubstr("as a bomb does"));
  EXPECT_THROW(std::ignore = unpack({"g", megabyte}, {1 << 20}), TooLarge);
}

TEST(StandardInput, IsReadForADash) {
  test::Folder folder;
  ASSERT_NE(std::freopen(folder.file("in", compressed("a b\nb c\n")).c_str(), "rb", stdin),
            nullptr);
  const test::Outcome outcome = test::tandem_with("run closure - --format json");
  EXPECT_EQ(outcome.err,
            "tandem: standard input: gzip: edge list split at blanks, no header; directed, 3 "
            "vertices, 2 edges\n");
  EXPECT_EQ(nlohmann::json::parse(outcome.out)["result"]["reachable_pairs"], 3);
  test::expect_refusal(test::tandem_with("run matmul - -"), "only once");
}

}  // namespace
}  // namespace tandem::experiments
