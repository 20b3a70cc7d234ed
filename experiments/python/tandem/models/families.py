"""The families of transformers, by model_type, as Hugging Face's `transformers` builds them."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field, replace


@dataclass(frozen=True)
class Family:
    """How a family differs from Llama. Sizes go by Llama's keys, and `keys` has its own for them.

    A size that a config omits takes its value from `defaults`, and is otherwise asked for.
    """

    layout: str = "decoder"  # or "encoder", "vision" or "encoder-decoder"
    attention: str = "grouped"  # or "plain", "multi-query" or "latent"
    mlp: str = "gated"  # or "plain", or "fourfold": plain, and by default 4 × hidden_size wide
    experts: str = ""  # whose rule places the experts: "mixtral", "qwen" or "deepseek"
    keys: Mapping[str, str] = field(default_factory=dict)
    defaults: Mapping[str, object] = field(default_factory=dict)
    ignored: tuple[str, ...] = ()  # keys that look like sizes, and change nothing


def _grouped(kv_heads: int, head_dim: int | None = None) -> Family:
    return Family(defaults={"num_key_value_heads": kv_heads, "head_dim": head_dim})


_GPT2 = Family(attention="plain", mlp="fourfold", keys={
    "hidden_size": "n_embd", "num_hidden_layers": "n_layer", "num_attention_heads": "n_head",
    "intermediate_size": "n_inner", "max_position_embeddings": "n_positions"})
_BERT = Family("encoder", "plain", "plain")
_MIXTRAL = replace(_grouped(8), experts="mixtral", keys={"num_experts": "num_local_experts"})
_DEEPSEEK = Family(attention="latent", experts="deepseek", keys={"num_experts": "n_routed_experts"},
                   ignored=("head_dim", "qk_head_dim"))
_T5 = Family("encoder-decoder", keys={
    "hidden_size": "d_model", "num_hidden_layers": "num_layers", "num_attention_heads": "num_heads",
    "intermediate_size": "d_ff", "head_dim": "d_kv"}, defaults={"head_dim": 64})

FAMILIES = {
    **dict.fromkeys(["llama", "granite", "cohere", "olmo", "olmo2", "olmo3", "phi3"], Family()),
    "mistral": _grouped(8),
    "qwen2": _grouped(32),
    "qwen3": _grouped(32, 128),
    "smollm3": _grouped(4),
    "glm4": _grouped(2, 128),
    "gemma": _grouped(16, 256),
    "gemma2": _grouped(4, 256),
    # Gemma 3's published configs omit every size that has its default.
    "gemma3_text": Family(defaults={
        "hidden_size": 2304, "intermediate_size": 9216, "num_hidden_layers": 26, "head_dim": 256,
        "num_attention_heads": 8, "num_key_value_heads": 4, "vocab_size": 262208}),
    "phi": Family(mlp="plain"),
    "starcoder2": replace(_grouped(2), mlp="plain"),
    "gpt2": _GPT2,
    "gptj": _GPT2,
    "gpt_bigcode": replace(_GPT2, attention="multi-query"),
    "gpt_neo": replace(_GPT2, keys={"num_hidden_layers": "num_layers",
                                    "num_attention_heads": "num_heads"}),
    "gpt_neox": Family(attention="plain", mlp="plain"),
    "opt": Family(attention="plain", mlp="plain", keys={"intermediate_size": "ffn_dim"}),
    "bloom": replace(_GPT2, keys={**_GPT2.keys, "hidden_size": "n_embed"}),
    "falcon": Family(attention="multi-query", mlp="fourfold", ignored=("num_kv_heads",),
                     keys={"intermediate_size": "ffn_hidden_size"}),
    "mixtral": _MIXTRAL,
    "phimoe": _MIXTRAL,
    "olmoe": replace(_MIXTRAL, defaults={}),
    "gpt_oss": replace(_MIXTRAL, defaults=_grouped(8, 64).defaults, ignored=("experts_per_token",)),
    "qwen2_moe": replace(_grouped(16), experts="qwen"),
    "qwen3_moe": replace(_grouped(4), experts="qwen", keys=_MIXTRAL.keys),
    "deepseek_v2": _DEEPSEEK,
    "deepseek_v3": _DEEPSEEK,
    **dict.fromkeys(["bert", "roberta", "xlm-roberta"], _BERT),
    "distilbert": replace(_BERT, keys={
        "hidden_size": "dim", "num_hidden_layers": "n_layers", "num_attention_heads": "n_heads",
        "intermediate_size": "hidden_dim"}),
    "vit": Family("vision", "plain", "plain", defaults={"num_channels": 3}),
    "t5": _T5,
}
