"""The products of a transformer's prefill, held to closed forms."""

import json
import os
import re
from pathlib import Path

import pytest

from tandem.errors import InputError
from tandem.models import Layer, is_model, read_model

# With 5 tokens, a block of four equal heads has 4·5·8² in projections and 2·5²·8 in attention.
ATTENTION, MLP_MATRIX, LOGITS = 1280 + 400, 5 * 8 * 12, 5 * 8 * 11
LLAMA = {"model_type": "llama", "hidden_size": 8, "num_hidden_layers": 3, "vocab_size": 11,
         "num_attention_heads": 4, "intermediate_size": 12}
GPT2 = {"model_type": "gpt2", "n_embd": 8, "n_layer": 3, "n_head": 4, "vocab_size": 11}
MIXTRAL = {**LLAMA, "model_type": "mixtral", "num_key_value_heads": 4, "num_local_experts": 4,
           "num_experts_per_tok": 2}


def total(source, **options):
    return sum(layer.rows * layer.inner * layer.cols * layer.products * layer.count
               for layer in read_model(source, **options).layers)


def test_rows_of_grouped_attention():
    config = {**LLAMA, "num_key_value_heads": 1, "head_dim": 6}
    assert read_model(config, tokens=5, batch=2).layers == [
        Layer("q_proj", 10, 8, 24, 1, 3), Layer("k_proj, v_proj", 10, 8, 6, 1, 6),
        Layer("scores", 5, 6, 5, 8, 3), Layer("context", 5, 5, 6, 8, 3),
        Layer("o_proj", 10, 24, 8, 1, 3), Layer("gate_proj, up_proj", 10, 8, 12, 1, 6),
        Layer("down_proj", 10, 12, 8, 1, 3), Layer("lm_head", 10, 8, 11, 1, 1)]


@pytest.mark.parametrize("config, block, rest", [
    (LLAMA, ATTENTION + 3 * MLP_MATRIX, LOGITS),
    ({**LLAMA, "architectures": ["LlamaModel"]}, ATTENTION + 3 * MLP_MATRIX, 0),
    ({**LLAMA, "model_type": "phi"}, ATTENTION + 2 * MLP_MATRIX, LOGITS),
    ({**LLAMA, "model_type": "gemma2"}, 128 * ATTENTION + 3 * MLP_MATRIX, LOGITS),
    ({**GPT2, "n_inner": None}, ATTENTION + 2 * 5 * 8 * 32, LOGITS),
    ({**GPT2, "model_type": "gpt_bigcode", "n_inner": 12},
     2 * 5 * 8 * (8 + 2) + 400 + 2 * MLP_MATRIX, LOGITS),
    ({**LLAMA, "model_type": "opt", "ffn_dim": 12, "word_embed_proj_dim": 6},
     ATTENTION + 2 * MLP_MATRIX, 2 * 5 * 6 * 8 + 5 * 6 * 11),
    ({**LLAMA, "model_type": "bert"}, ATTENTION + 2 * MLP_MATRIX, 5 * 8 * 8 + LOGITS),
    ({**LLAMA, "model_type": "bert", "architectures": ["BertForSequenceClassification"],
      "num_labels": 3}, ATTENTION + 2 * MLP_MATRIX, 8 * 8 + 8 * 3),
    ({**LLAMA, "model_type": "vit", "image_size": 6, "patch_size": 3},
     ATTENTION + 2 * MLP_MATRIX, 4 * 27 * 8 + 8 * 8),
    ({"model_type": "t5", "d_model": 8, "d_kv": 2, "d_ff": 12, "num_layers": 3, "num_heads": 4,
      "vocab_size": 11, "feed_forward_proj": "gated-gelu"}, 3 * ATTENTION + 6 * MLP_MATRIX, LOGITS),
])
def test_families(config, block, rest):
    assert total(config, tokens=5) == 3 * block + rest


@pytest.mark.parametrize("tokens", range(1, 7))
def test_experts_take_every_token_exactly(tokens):
    each = 3 * (4 * 8 * 8 + 2 * tokens * 8 + 8 * 4 + 2 * 3 * 8 * 12) + 8 * 11
    assert total(MIXTRAL, tokens=tokens) == tokens * each
    names = [layer.name for layer in read_model(MIXTRAL, tokens=tokens).layers]
    assert len(set(names)) == len(names)


def test_qwen_mixes_dense_and_sparse_blocks():
    config = {**LLAMA, "model_type": "qwen2_moe", "num_hidden_layers": 6, "num_key_value_heads": 4,
              "decoder_sparse_step": 2, "mlp_only_layers": [0, 3], "num_experts": 7,
              "num_experts_per_tok": 2, "moe_intermediate_size": 3,
              "shared_expert_intermediate_size": 9}
    sparse = 5 * 8 * (7 + 2 * 3 * 3 + 3 * 9 + 1)
    assert total(config, tokens=5) == 6 * ATTENTION + 4 * 3 * MLP_MATRIX + 2 * sparse + LOGITS


@pytest.mark.parametrize("rank, queries", [(None, 8 * 20), (6, 8 * 6 + 6 * 20)])
def test_deepseek(rank, queries):
    config = {**LLAMA, "model_type": "deepseek_v3", "q_lora_rank": rank, "kv_lora_rank": 7,
              "qk_nope_head_dim": 3, "qk_rope_head_dim": 2, "v_head_dim": 4,
              "first_k_dense_replace": 1, "n_routed_experts": 6, "n_shared_experts": 2,
              "num_experts_per_tok": 3, "moe_intermediate_size": 5}
    attention = 5 * (queries + 8 * 9 + 7 * 28 + 16 * 8) + 4 * 25 * (5 + 4)
    sparse = 5 * 8 * (6 + (3 + 2) * 3 * 5)
    assert total(config, tokens=5) == 3 * attention + 3 * MLP_MATRIX + 2 * sparse + LOGITS


def test_other_towers_are_warned_of():
    model = read_model({"model_type": "llava", "text_config": LLAMA}, tokens=5)
    assert model.layers == read_model(LLAMA, tokens=5).layers
    assert model.notes[1].startswith("warning: only text_config")


@pytest.mark.parametrize("config, options, words", [
    (LLAMA, {"tokens": None}, "give tokens"),
    (LLAMA, {"tokens": 2.5}, "tokens is 2.5"),
    (LLAMA, {"shapes": {"x": 1}}, "shapes does not apply"),
    ({}, {}, "no model_type"),
    ({**LLAMA, "model_type": "mamba"}, {}, "'mamba' is not known"),
    ({**LLAMA, "hidden_size": None}, {}, "hidden_size is missing"),
    ({**LLAMA, "vocab_size": "11"}, {}, "vocab_size is '11'"),
    ({**LLAMA, "num_key_value_heads": 3}, {}, "do not divide"),
    ({**LLAMA, "num_local_experts": 8}, {}, "num_local_experts"),
    ({**LLAMA, "layer_types": ["linear_attention"]}, {}, "layer_types"),
    ({**LLAMA, "architectures": ["LlamaForRewardModel"]}, {}, "architectures"),
    ({**GPT2, "add_cross_attention": True}, {}, "add_cross_attention"),
    ({**GPT2, "num_key_value_heads": 2}, {}, "num_key_value_heads"),
    ({**GPT2, "intermediate_size": 12}, {}, "goes by n_inner"),
    ({**MIXTRAL, "num_experts_per_tok": 5}, {}, "5 of 4 experts"),
    ({**LLAMA, "model_type": "vit", "image_size": 9, "patch_size": 3}, {}, "fixes 10 tokens"),
])
def test_refusals(config, options, words):
    with pytest.raises(InputError, match=f"^the config: .*{re.escape(words)}"):
        read_model(config, **{"tokens": 5, **options})


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-be"])
def test_encodings(tmp_path, encoding):
    for name in ("config.json", "saved.txt"):
        (tmp_path / name).write_bytes(json.dumps(LLAMA, indent=1).replace("\n", "\r\n")
                                      .encode(encoding))
    for source in (tmp_path, str(tmp_path / "saved.txt")):
        assert is_model(source)
        assert read_model(source, tokens=5) == read_model(LLAMA, tokens=5)


def test_what_is_no_model(tmp_path):
    (tmp_path / "topology.csv").write_text("Layer,M,N,K,\ndense,1,2,3,\n")
    os.mkfifo(tmp_path / "pipe")
    for name in ("topology.csv", "pipe", "absent.json", "."):
        assert not is_model(tmp_path / name)
    assert not is_model([1, 2])


@pytest.mark.parametrize("text", ["", "{", "[1]", "version https://git-lfs.github.com/spec/v1"])
def test_bad_files_are_named(tmp_path, text):
    path = tmp_path / "config.json"
    path.write_text(text)
    with pytest.raises(InputError, match=f"^{re.escape(str(path))}: .*; "):
        read_model(path, tokens=5)


@pytest.mark.skipif("TANDEM_TEST_DATA" not in os.environ, reason="needs TANDEM_TEST_DATA")
def test_published_models():
    folder = Path(os.environ["TANDEM_TEST_DATA"], "models")
    expected = re.findall(r"(\S+\.json)\t(\d+)", (folder / "expected.tsv").read_text())
    assert expected
    for name, multiply_adds in expected:
        assert total(folder / name, tokens=2048) == int(multiply_adds), name
