#include "fixtures/folder.hpp"
#include "fixtures/outcomes.hpp"

namespace tandem::experiments {
namespace {

const std::string convolution_header =
    "Layer name,IFMAP Height,IFMAP Width,Filter Height,Filter Width,Channels,Num Filter,Strides";

/// 8×12 pixels, with patches of 3·2·4 words and 6 filters, and one more column.
std::string layer_with(const std::string& title, const std::string& cell) {
  return convolution_header + "," + title + "\nc,10,13,3,2,4,6,1," + cell + "\n";
}

test::Outcome counted_network(const std::string& text) {
  test::Folder folder;
  return test::tandem_with("run network --count-only --format json", {folder.file("n", text)});
}

TEST(Topologies, GiveTheirWorkAndSayHowTheyWereRead) {
  constexpr int plain = 8 * 12 * 24 * 6;
  for (const auto& [text, work, said] : std::vector<std::tuple<std::string, int, std::string>>{
           {layer_with("Stride width", "3"), 8 * 5 * 24 * 6, "follows 'Stride width'"},
           {layer_with("Batch Size", "5"), 5 * plain, "follows 'Batch Size'"},
           {layer_with("groups", "2"), plain / 2, "follows 'groups'"},
           {layer_with("Repeats", "3"), 3 * plain, "follows 'Repeats'"},
           {layer_with("Sparsity", "2:4"), plain, "counted as dense"},
           {layer_with("", "2:4"), plain, "counted as dense"},
           {layer_with("Layer group", "2"), plain, "warning: 'Layer group' is ignored"},
           {layer_with("Group,Type", "stem,Conv+ReLU"), plain, "columns 'Group', 'Type'"},
           {convolution_header + ",Type\nc_DP,10,13,3,2,4,1,1,depthwise\n", plain / 6, "depthwise"},
           {"Layer,M,N,K\na,1,1,1\nFFN total,2,3,5\nb,1,1,7\n", 38, "'FFN total' is counted"},
           {"Layer,M,N,K\n1,1,1,1\n2,2,2,2\n3,3,3,3\n", 36, "the row '3' is counted"},
           {"Op,Mdim,Ndim,Kdim\n0,2,3,5,fc\n1,1,1,7,fc\n2,1,1,1,fc\n", 38, "3 layers"},
           {"Layer,M,N,K\na,2,3,5\nDecoder,self,cross,ffn\nb,1,1,7\n", 37, "text on line 3"},
           {layer_with("", "1"), plain, "follows column 9"},
           {layer_with("Padding,Dilation,Sparsity,Type,MACs", "0,1x1,4:4,Conv,77"), plain,
            "ignored: columns 'Padding', 'Dilation', 'Sparsity', 'Type', 'MACs'"},
           {layer_with("", "") + "Total,10,13,3,2,4,6,1\n", plain, "the total on line 3"},
           {layer_with("", "") + "#d,9,9,1,1,1,1,1\nrelu\n", plain,
            "the comment on line 3; text on line 4"},
           {layer_with("", "") + "Layer,M,N,K\ng,2,3,5\n", plain + 30,
            "convolutions, and of products"},
           {"c,10,13,3,2,4,6,1\ng,2,5,1,5,1,3,1\n", plain + 30, "without a header; 2 layers"},
           {"name,H,W,R,S,C,K,stride\nc,10,13,3,2,4,6,1\n", plain, "1 layer\n"},
           {"name,W,H,S,R,C,K,stride\nc,13,10,2,3,4,6,1\n", plain, "1 layer\n"},
           {"Name,Höhe,Breite,FH,FB,Kanäle,Anzahl,Schritt\nc,10,13,3,2,4,6,1\n", plain,
            "warning: some titles"},
           {"Layer name IFMAP Height IFMAP Width Filter Height Filter Width Channels Num Filter "
            "Strides Batch Size\nc 10 13 3 2 4 6 1 2\n",
            2 * plain, "'Batch Size'"},
           {"Layer name  M  N  K\nfc 1  2  3  5\nfc 2  1  1  7\n", 37, "2 layers"},
           {"Layer,M,N,K,Count\n#1,2,3,5,4\n%2,1,1,7,1\ntotal_proj,1,1,1,1\n", 128, "3 layers"},
           {"Layer,M,N,K\n1,2,3,5\n2,1,1,7\n3,1,1,1\nTOTAL:,4,5,13\n", 38, "the total on line 5"},
           {"Layer,M,N,K\na,2,3,5\nb,1,1,7\nSum,3,4,12\n", 37, "the total on line 4"},
           {"Layer,M,N,K\na,2,3,5\nb,1,1,7\nc,3,4,12\n", 181, "warning: the row 'c' is counted"}}) {
    const test::Outcome outcome = counted_network(text);
    ASSERT_EQ(outcome.status, 0) << text << outcome.err;
    EXPECT_EQ(nlohmann::json::parse(outcome.out)["result"]["multiply_adds"], work) << text;
    EXPECT_THAT(outcome.err, testing::HasSubstr(said)) << text;
  }
}

TEST(Topologies, ABatchSharesItsFiltersAndGroupsDoNot) {
  const auto calls = [](const std::string& text) {
    return nlohmann::json::parse(counted_network(text).out)["tcu"]["calls"].get<int>();
  };
  EXPECT_EQ(calls(layer_with("batch", "5")), calls("g,480,6,24\n"));
  EXPECT_EQ(calls(layer_with("groups", "2")), 2 * calls("g,96,3,12\n"));
}

TEST(Topologies, WhatWouldChangeTheWorkUnnoticedIsRefused) {
  for (const auto& [text, cause] : std::vector<std::pair<std::string, std::string>>{
           {layer_with("Padding", "1"), ":2: 'Padding' is '1', but SCALE-Sim's input includes"},
           {layer_with("pad", "same"), "'pad' is 'same'"},
           {layer_with("Dilation", "\"(1, 2)\""), "no dilation"},
           {layer_with("Group size", "2"), "title the column Batch, Groups or Repeats"},
           {layer_with("b", "64"), "title the column Batch, Groups or Repeats"},
           {layer_with("Filter depth", "3"), "only plain convolutions"},
           {layer_with("Depthwise", "yes"), "only plain convolutions"},
           {layer_with("Type", "MaxPool"), "no product"},
           {layer_with("Groups", "4"), "4 groups must divide"},
           {layer_with("Batch", "0"), "'Batch' must be a whole number"},
           {layer_with("", "2"), "a second stride"},
           {"n,H,W,R,S,C,F,Stride width,Stride height\nc,10,13,3,2,4,6,1,3\n",
            "a width before its height"},
           {"n,W,H,R,S,C,F,Stride\nc,10,13,3,2,4,6,1\n", "a width before its height"},
           {"n,H,W,R,S,Num Filter,Channels,Stride\nc,10,13,3,2,4,6,1\n",
            "'Channels' from column 6"},
           {"n,OFMAP Height,OFMAP Width,R,S,C,F,Stride\nc,10,13,3,2,4,6,1\n",
            "where this header has 'OFMAP Height'"},
           {"C,K,R,S,Y,X,T\n4,6,3,2,10,13,1\n", ":1: SCALE-Sim reads 'Y' from column 2"},
           {"name,rows,inner,cols\ng,2,3,5\n", "in the order Layer,M,N,K"},
           {"name,tokens,in,out\ng,2,3,5\n", "in the order Layer,M,N,K"},
           {"Layer name M K N\ng 2 3 5\n", "in the order Layer,M,N,K"},
           {"Layer,M,N,K,Batch\ng,2,3,5,8\n", "title the column Repeats"},
           {"Layer,M,N,K\ng,1,024,3,5\n", ":2: the number '5' in column 5 has no title"},
           {"g,2,3,5\nc,10,13,3,2,4,6,1\n", ":2: the number '2' in column 5"},
           {"c,10,13,3,2,4,6,1\ng,2,3,5\n", "write a GEMM"},
           {"Layer,M,N,K\na,2,3,5\nb,1,1,7\n,3,4,12\n", ":4: this row is the total"},
           {"Layer;M;N;K\na;1.000;3;5\n", "--decimal"},
           {"{\"hidden_size\": 4096}", "it is JSON"},
           {"\xEF\xBB\xBF\r\n{\"a\": [\"b\"]}", "run tandem.run(\"network\", PATH, tokens="},
           {"\x08\x07\x12\x07pytorch", "it is an ONNX model; ONNX and config.json are counted"}})
    test::expect_refusal(counted_network(text), cause);
}

}  // namespace
}  // namespace tandem::experiments
