#include <tandem/experiments/text/strings.hpp>

#include "fixtures/sweeps.hpp"

#include <cmath>

namespace tandem::experiments {
namespace {

using test::expect_refusal;
using test::json_of;
using test::tandem_with;
using Networks = test::SweepFolder;

TEST_F(Networks, AConvolutionIsTheSameByViewsAndByCopies) {
  const std::vector files{folder.file("image", "1 2 3\n4 5 6\n7 8 9\n"),
                          folder.file("filters", "1 0\n0 2\n0 -1\n0 0\n")};
  for (const std::string name : {"conv", "conv-im2col"}) {
    const auto result = json_of("run " + name + " --filters 2", files)["result"];
    EXPECT_EQ(result["rows"], 2);
    EXPECT_EQ(result["filters"], 2);
    EXPECT_DOUBLE_EQ(result["frobenius"],
                     std::sqrt(11 * 11 + 14 * 14 + 20 * 20 + 23 * 23 + 4 + 9 + 25 + 36));
    for (const char* const more :
         {"--stride 5 --kernel 2", "--kernel 1", "--kernel 11", "--stride 2 --channels 1",
          "--via strassen --m 4", "--via matmul-em", "--word complex --policy opt"})
      EXPECT_EQ(json_of("run " + name + " --size 11 " + more)["verified"], true) << more;
  }
  const auto own = [](const std::string& name) {
    return json_of("run " + name +
                   " --size 10 --channels 32 --filters 2")["reductions"][0]["own"]["tcu"]["time"];
  };
  EXPECT_EQ(own("conv"), 64 * 3 * 2);
  EXPECT_EQ(own("conv-im2col"), 64 * 9 * 32);
  expect_refusal(tandem_with("run conv --channels 2", files), "3 columns are no whole pixels");
  expect_refusal(tandem_with("run conv", files), "a filter of 4×2 does not fit an image of 3×3");
}

TEST_F(Networks, AttentionIsStableOnLargeScores) {
  const std::vector files{folder.file("q", "1000 0\n0 -1000\n0 0\n"),
                          folder.file("k", "-900 5\n900 700\n900 5\n1 600\n"),
                          folder.file("v", "2\n4\n8\n10\n")};
  for (const std::string name :
       {"attention", "attention --word float", "attention-em", "attention-em --memory 8"}) {
    const auto record = json_of("run " + name, files);
    EXPECT_EQ(record["verified"], true) << name;
    EXPECT_DOUBLE_EQ(record["result"]["frobenius"], std::sqrt(36 + 25 + 36)) << name;
  }
  const std::string huge = folder.file("huge", "1e200\n");
  expect_refusal(tandem_with("run attention", {huge, huge, huge}), "a score could overflow", 3);
}

TEST_F(Networks, TiledAttentionMovesATenthOfTheWordsAndStaysNearItsBound) {
  for (const std::string unit : {"--m 4096", "--m 256 --memory 12288"}) {
    const std::string options = " --size 1024 --head-size 32 --count-only " + unit;
    const auto tiled = json_of("run attention-em" + options);
    EXPECT_LE(10 * tiled["em"]["ios"].get<double>(),
              json_of("run attention" + options)["em"]["ios"]);
    EXPECT_GT(tiled["tcu"]["calls"], 0);
    EXPECT_LE(tiled["em"]["peak_words"], 12288);
    EXPECT_EQ(tiled["io_bounds"].back()["source"], "Saha and Ye");
  }
  const auto large = json_of("run attention-em --size 65536 --head-size 32 --m 4096 --count-only");
  EXPECT_EQ(large["transfer"]["lower_bound"], (1LL << 42) / 12288 + 1 - 12288);
  EXPECT_LT(large["io_bounds"][0]["ratio"], 7);
  const auto small = json_of("run attention-em --size 64 --head-size 32");
  for (const auto& bound : small["io_bounds"])
    EXPECT_NE(bound["source"], "Saha and Ye") << "M is below D²";
}

TEST_F(Networks, ThePageHasTheProgramsFigures) {
  const std::string page = test::contents_of(TANDEM_SOURCE_DIR "/docs/theory/networks.md");
  const auto cells = [](const std::vector<std::string>& names, const std::string& options,
                        const char* machine, const char* count) {
    std::string row;
    for (const std::string& name : names)
      row += " " +
             with_commas(json_of(
                 ("run " + name).append(" --count-only ").append(options))[machine][count]) +
             " |";
    return row;
  };
  for (const std::string layer : {"3 --filters 64", "64 --filters 64", "256 --filters 16"})
    EXPECT_THAT(page,
                testing::HasSubstr(cells({"conv", "conv-im2col"},
                                         "--size 56 --m 1024 --channels " + layer, "tcu", "time")));
  for (const std::string m : {"64", "256", "1024", "4096"}) {
    const std::string options = "--size 1024 --head-size 32 --m " + m;
    EXPECT_THAT(page,
                testing::HasSubstr(cells({"attention", "attention-em"}, options, "tcu", "time") +
                                   cells({"attention", "attention-em"}, options, "em", "ios")));
  }
}

TEST_F(Networks, ThePublishedTopologiesGiveTheirFigures) {
  const std::filesystem::path data = TANDEM_TEST_DATA "/networks";
  if (!exists(data)) GTEST_SKIP() << "no " << data;
  std::istringstream rows(test::contents_of(data / "expected.tsv"));
  int read = 0;
  std::string line;
  for (std::getline(rows, line); std::getline(rows, line); ++read) {
    const std::vector<std::string> cells = test::words_of(line);
    const auto record =
        json_of("run network --m 1024 --unit systolic --count-only", {data / cells[0]});
    EXPECT_EQ(record["result"]["layers"], std::stoll(cells[2])) << line;
    EXPECT_EQ(record["tcu"]["phases"].size(), std::stoll(cells[2])) << line;
    EXPECT_EQ(record["result"]["multiply_adds"], std::stoll(cells[4])) << line;
    EXPECT_EQ(record["tcu"]["cycles"], std::stoll(cells[5])) << line;
  }
  EXPECT_GE(read, 6);
}

TEST_F(Networks, EachLayerIsAPhaseAndAMalformedRowIsNamed) {
  const std::string header =
      "Layer name, IFMAP Height, IFMAP Width, Filter Height, Filter Width, Channels, Num Filter, "
      "Strides,\n";
  const auto record = json_of(
      "run network --m 16 --unit systolic",
      {folder.file("n",
                   header + ",,,\na b,8,7,3,2,2,5,2,,9\r\na b,4,4,4,4,1,1,1\nx_DP,3,3,2,2,3,1,1")});
  EXPECT_EQ(record["verified"], true);
  EXPECT_EQ(record["result"]["multiply_adds"], 16 * 12 * 5 + 16 + 3 * 4 * 4);
  const auto& phases = record["tcu"]["phases"];
  EXPECT_EQ(phases[0]["cycles"], 3 * 2 * (16 + 10));
  EXPECT_EQ(phases[1]["name"], "a b (layer 2)");
  EXPECT_EQ(phases[2]["calls"], 3);
  EXPECT_EQ(json_of("run network --m 16",
                    {folder.file("n", "Layer;M;N;K\nq;1;4;8\n")})["tcu"]["cpu_time"],
            4);
  for (const auto& [text, cause] : std::vector<std::pair<std::string, std::string>>{
           {header + "c,8,8,3\n", ":2: this layer has no value for the filter's width"},
           {header + "c,8,8,3,3,1,1,0\n", ":2: the stride must be a whole number"},
           {header + "c,2,8,3,3,1,1,1\n", ":2: a filter of 3×3 does not fit"},
           {"Layer,M,N,K\n\nq,1,x,3\n", ":3: N must be"},
           {"Layer,M,N,K\nb;c,7,8,9\nd,1O,2O,3O\n", ":3: M must be"},
           {"Layer,M,K,N\na,1,2,3\n", ":1: SCALE-Sim reads the columns as M, N, K"},
           {"n,H,W,R,S,Channels,F,Padding,Stride\n", "'Stride' from column 8"},
           {"1 2\n3 4\n", "has no layers"},
           {header, "has no layers"}})
    expect_refusal(tandem_with("run network", {folder.file("n", text)}), cause);
}

}  // namespace
}  // namespace tandem::experiments
