{# Takes the place of Brian2's template of this name. #}
{# USES_VARIABLES { N, _synaptic_pre, _synaptic_post } #}
{% extends 'common_synapses.cpp' %}
{% block maincode %}
    {% from 'batch.j2' import each_synapse %}
    {% set sums = get_array_name(_target_var) %}
    {% set lines = vector_code + [sums ~ '[' ~ get_array_name(_index_var) ~ '[_idx]] += _synaptic_var;'] %}
    const int _targets = {{constant_or_scalar(_target_size_name, variables[_target_size_name])}};
    for(int _target=0; _target<_targets; _target++)
        {{sums}}[_target + {{_target_start}}] = 0;

    const size_t _vectorisation_idx = -1;
    {{scalar_code|autoindent}}

    // A stretch of synapses from one cell to consecutive ones needs no indices, so it vectorises.
    static std::vector<int> _ends;
    static int _searched = 0;
    for(; _searched<{{N}}; _searched++)
    {
        const int _n = _searched;
        if(_n && {{_synaptic_pre}}[_n] == {{_synaptic_pre}}[_n - 1] && {{_synaptic_post}}[_n] == {{_synaptic_post}}[_n - 1] + 1)
            _ends.back()++;
        else if(_ends.size() < 4 + _n / 24)
            _ends.push_back(_n + 1);
        else  // They are too short to gain by it.
            _searched = INT_MAX - 1;
    }
    int _first = 0;
    for(const int _last : _ends)
    {
        const int _source = {{_synaptic_pre}}[_first], _shift = {{_synaptic_post}}[_first] - _first;
        for(int _idx=_first; _idx<_last; _idx++)
        {
            const size_t _vectorisation_idx = _idx;
            {{lines|join('\n')|replace(_synaptic_pre ~ '[_idx]', '_source')
                              |replace(_synaptic_post ~ '[_idx]', '(_idx + _shift)')|autoindent}}
        }
        _first = _last;
    }
    const SynapticPathway::Batch _batch = {nullptr, _first, {{N}}};
    {{each_synapse(lines, variables)}}
{% endblock %}
