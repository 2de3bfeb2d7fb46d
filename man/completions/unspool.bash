_unspool() {
    local i cur prev opts cmd
    COMPREPLY=()
    if [[ "${BASH_VERSINFO[0]}" -ge 4 ]]; then
        cur="$2"
    else
        cur="${COMP_WORDS[COMP_CWORD]}"
    fi
    prev="$3"
    cmd=""
    opts=""

    for i in "${COMP_WORDS[@]:0:COMP_CWORD}"
    do
        case "${cmd},${i}" in
            ",$1")
                cmd="unspool"
                ;;
            unspool,convert)
                cmd="unspool__subcmd__convert"
                ;;
            unspool,dump)
                cmd="unspool__subcmd__dump"
                ;;
            unspool,export)
                cmd="unspool__subcmd__export"
                ;;
            unspool,extract)
                cmd="unspool__subcmd__extract"
                ;;
            unspool,help)
                cmd="unspool__subcmd__help"
                ;;
            unspool,image)
                cmd="unspool__subcmd__image"
                ;;
            unspool,index)
                cmd="unspool__subcmd__index"
                ;;
            unspool,list)
                cmd="unspool__subcmd__list"
                ;;
            unspool,manual)
                cmd="unspool__subcmd__manual"
                ;;
            unspool,merge)
                cmd="unspool__subcmd__merge"
                ;;
            unspool,query)
                cmd="unspool__subcmd__query"
                ;;
            unspool,recover)
                cmd="unspool__subcmd__recover"
                ;;
            unspool,report)
                cmd="unspool__subcmd__report"
                ;;
            unspool,verify)
                cmd="unspool__subcmd__verify"
                ;;
            unspool__subcmd__help,convert)
                cmd="unspool__subcmd__help__subcmd__convert"
                ;;
            unspool__subcmd__help,dump)
                cmd="unspool__subcmd__help__subcmd__dump"
                ;;
            unspool__subcmd__help,export)
                cmd="unspool__subcmd__help__subcmd__export"
                ;;
            unspool__subcmd__help,extract)
                cmd="unspool__subcmd__help__subcmd__extract"
                ;;
            unspool__subcmd__help,help)
                cmd="unspool__subcmd__help__subcmd__help"
                ;;
            unspool__subcmd__help,image)
                cmd="unspool__subcmd__help__subcmd__image"
                ;;
            unspool__subcmd__help,index)
                cmd="unspool__subcmd__help__subcmd__index"
                ;;
            unspool__subcmd__help,list)
                cmd="unspool__subcmd__help__subcmd__list"
                ;;
            unspool__subcmd__help,manual)
                cmd="unspool__subcmd__help__subcmd__manual"
                ;;
            unspool__subcmd__help,merge)
                cmd="unspool__subcmd__help__subcmd__merge"
                ;;
            unspool__subcmd__help,query)
                cmd="unspool__subcmd__help__subcmd__query"
                ;;
            unspool__subcmd__help,recover)
                cmd="unspool__subcmd__help__subcmd__recover"
                ;;
            unspool__subcmd__help,report)
                cmd="unspool__subcmd__help__subcmd__report"
                ;;
            unspool__subcmd__help,verify)
                cmd="unspool__subcmd__help__subcmd__verify"
                ;;
            *)
                ;;
        esac
    done

    case "${cmd}" in
        unspool)
            opts="-q -j -h -V --catalog --json --force --quiet --jobs --help --version recover image list verify dump extract export convert merge index query report manual help"
            if [[ ${cur} == -* || ${COMP_CWORD} -eq 1 ]] ; then
                COMPREPLY=( $(compgen -W "${opts}" -- "${cur}") )
                return 0
            fi
            case "${prev}" in
                --catalog)
                    COMPREPLY=($(compgen -f "${cur}"))
                    return 0
                    ;;
                --jobs)
                    COMPREPLY=($(compgen -f "${cur}"))
                    return 0
                    ;;
                -j)
                    COMPREPLY=($(compgen -f "${cur}"))
                    return 0
                    ;;
                *)
                    COMPREPLY=()
                    ;;
            esac
            COMPREPLY=( $(compgen -W "${opts}" -- "${cur}") )
            return 0
            ;;
        unspool__subcmd__convert)
            opts="-q -j -h --to --container --catalog --json --force --quiet --jobs --help"
            if [[ ${cur} == -* || ${COMP_CWORD} -eq 2 ]] ; then
                COMPREPLY=( $(compgen -W "${opts}" -- "${cur}") )
                return 0
            fi
            case "${prev}" in
                --to)
                    COMPREPLY=($(compgen -W "tap aws het" -- "${cur}"))
                    return 0
                    ;;
                --container)
                    COMPREPLY=($(compgen -W "tap e11 tpc p7b aws het faketape flat file" -- "${cur}"))
                    return 0
                    ;;
                --catalog)
                    COMPREPLY=($(compgen -f "${cur}"))
                    return 0
                    ;;
                --jobs)
                    COMPREPLY=($(compgen -f "${cur}"))
                    return 0
                    ;;
                -j)
                    COMPREPLY=($(compgen -f "${cur}"))
                    return 0
                    ;;
                *)
                    COMPREPLY=()
                    ;;
            esac
            COMPREPLY=( $(compgen -W "${opts}" -- "${cur}") )
            return 0
            ;;
        unspool__subcmd__dump)
            opts="-q -j -h --file --blocks --container --encoding --record-format --record-length --read-as --crs --century --mounting --catalog --json --force --quiet --jobs --help"
            if [[ ${cur} == -* || ${COMP_CWORD} -eq 2 ]] ; then
                COMPREPLY=( $(compgen -W "${opts}" -- "${cur}") )
                return 0
            fi
            case "${prev}" in
                --file)
                    COMPREPLY=($(compgen -f "${cur}"))
                    return 0
                    ;;
                --container)
                    COMPREPLY=($(compgen -W "tap e11 tpc p7b aws het faketape flat file" -- "${cur}"))
                    return 0
                    ;;
                --encoding)
                    COMPREPLY=($(compgen -W "ascii ebcdic-037 ebcdic-273 ebcdic-285 ebcdic-500 ebcdic-1047 ebcdic-1140 bcd bcd-7090 utf-8 utf-16le utf-16be windows-1252 binary" -- "${cur}"))
                    return 0
                    ;;
                --record-format)
                    COMPREPLY=($(compgen -W "F FB U V VB VS VBS D S lines stream" -- "${cur}"))
                    return 0
                    ;;
                --record-length)
                    COMPREPLY=($(compgen -f "${cur}"))
                    return 0
                    ;;
                --read-as)
                    COMPREPLY=($(compgen -W "hydrosweep-ds ukooa-p2 nodef-1 elac-xse swathplus ukooa-p1 mgd77 seg-y" -- "${cur}"))
                    return 0
                    ;;
                --crs)
                    COMPREPLY=($(compgen -f "${cur}"))
                    return 0
                    ;;
                --century)
                    COMPREPLY=($(compgen -f "${cur}"))
                    return 0
                    ;;
                --mounting)
                    COMPREPLY=($(compgen -f "${cur}"))
                    return 0
                    ;;
                --catalog)
                    COMPREPLY=($(compgen -f "${cur}"))
                    return 0
                    ;;
                --jobs)
                    COMPREPLY=($(compgen -f "${cur}"))
                    return 0
                    ;;
                -j)
                    COMPREPLY=($(compgen -f "${cur}"))
                    return 0
                    ;;
                *)
                    COMPREPLY=()
                    ;;
            esac
            COMPREPLY=( $(compgen -W "${opts}" -- "${cur}") )
            return 0
            ;;
        unspool__subcmd__export)
            opts="-o -q -j -h --as --output --all --from --to --bbox --near --radius --format --name --damaged --container --encoding --record-format --record-length --read-as --crs --century --mounting --catalog --json --force --quiet --jobs --help soundings track profiles"
            if [[ ${cur} == -* || ${COMP_CWORD} -eq 2 ]] ; then
                COMPREPLY=( $(compgen -W "${opts}" -- "${cur}") )
                return 0
            fi
            case "${prev}" in
                --as)
                    COMPREPLY=($(compgen -W "csv geojson xyz" -- "${cur}"))
                    return 0
                    ;;
                --output)
                    COMPREPLY=($(compgen -f "${cur}"))
                    return 0
                    ;;
                -o)
                    COMPREPLY=($(compgen -f "${cur}"))
                    return 0
                    ;;
                --from)
                    COMPREPLY=($(compgen -f "${cur}"))
                    return 0
                    ;;
                --to)
                    COMPREPLY=($(compgen -f "${cur}"))
                    return 0
                    ;;
                --bbox)
                    COMPREPLY=($(compgen -f "${cur}"))
                    return 0
                    ;;
                --near)
                    COMPREPLY=($(compgen -f "${cur}"))
                    return 0
                    ;;
                --radius)
                    COMPREPLY=($(compgen -f "${cur}"))
                    return 0
                    ;;
                --format)
                    COMPREPLY=($(compgen -W "hydrosweep-ds ukooa-p2 nodef-1 elac-xse swathplus ukooa-p1 mgd77 seg-y" -- "${cur}"))
                    return 0
                    ;;
                --name)
                    COMPREPLY=($(compgen -f "${cur}"))
                    return 0
                    ;;
                --container)
                    COMPREPLY=($(compgen -W "tap e11 tpc p7b aws het faketape flat file" -- "${cur}"))
                    return 0
                    ;;
                --encoding)
                    COMPREPLY=($(compgen -W "ascii ebcdic-037 ebcdic-273 ebcdic-285 ebcdic-500 ebcdic-1047 ebcdic-1140 bcd bcd-7090 utf-8 utf-16le utf-16be windows-1252 binary" -- "${cur}"))
                    return 0
                    ;;
                --record-format)
                    COMPREPLY=($(compgen -W "F FB U V VB VS VBS D S lines stream" -- "${cur}"))
                    return 0
                    ;;
                --record-length)
                    COMPREPLY=($(compgen -f "${cur}"))
                    return 0
                    ;;
                --read-as)
                    COMPREPLY=($(compgen -W "hydrosweep-ds ukooa-p2 nodef-1 elac-xse swathplus ukooa-p1 mgd77 seg-y" -- "${cur}"))
                    return 0
                    ;;
                --crs)
                    COMPREPLY=($(compgen -f "${cur}"))
                    return 0
                    ;;
                --century)
                    COMPREPLY=($(compgen -f "${cur}"))
                    return 0
                    ;;
                --mounting)
                    COMPREPLY=($(compgen -f "${cur}"))
                    return 0
                    ;;
                --catalog)
                    COMPREPLY=($(compgen -f "${cur}"))
                    return 0
                    ;;
                --jobs)
                    COMPREPLY=($(compgen -f "${cur}"))
                    return 0
                    ;;
                -j)
                    COMPREPLY=($(compgen -f "${cur}"))
                    return 0
                    ;;
                *)
                    COMPREPLY=()
                    ;;
            esac
            COMPREPLY=( $(compgen -W "${opts}" -- "${cur}") )
            return 0
            ;;
        unspool__subcmd__extract)
            opts="-o -q -j -h --file --as --output --container --encoding --record-format --record-length --read-as --crs --century --mounting --catalog --json --force --quiet --jobs --help"
            if [[ ${cur} == -* || ${COMP_CWORD} -eq 2 ]] ; then
                COMPREPLY=( $(compgen -W "${opts}" -- "${cur}") )
                return 0
            fi
            case "${prev}" in
                --file)
                    COMPREPLY=($(compgen -f "${cur}"))
                    return 0
                    ;;
                --as)
                    COMPREPLY=($(compgen -W "raw records text" -- "${cur}"))
                    return 0
                    ;;
                --output)
                    COMPREPLY=($(compgen -f "${cur}"))
                    return 0
                    ;;
                -o)
                    COMPREPLY=($(compgen -f "${cur}"))
                    return 0
                    ;;
                --container)
                    COMPREPLY=($(compgen -W "tap e11 tpc p7b aws het faketape flat file" -- "${cur}"))
                    return 0
                    ;;
                --encoding)
                    COMPREPLY=($(compgen -W "ascii ebcdic-037 ebcdic-273 ebcdic-285 ebcdic-500 ebcdic-1047 ebcdic-1140 bcd bcd-7090 utf-8 utf-16le utf-16be windows-1252 binary" -- "${cur}"))
                    return 0
                    ;;
                --record-format)
                    COMPREPLY=($(compgen -W "F FB U V VB VS VBS D S lines stream" -- "${cur}"))
                    return 0
                    ;;
                --record-length)
                    COMPREPLY=($(compgen -f "${cur}"))
                    return 0
                    ;;
                --read-as)
                    COMPREPLY=($(compgen -W "hydrosweep-ds ukooa-p2 nodef-1 elac-xse swathplus ukooa-p1 mgd77 seg-y" -- "${cur}"))
                    return 0
                    ;;
                --crs)
                    COMPREPLY=($(compgen -f "${cur}"))
                    return 0
                    ;;
                --century)
                    COMPREPLY=($(compgen -f "${cur}"))
                    return 0
                    ;;
                --mounting)
                    COMPREPLY=($(compgen -f "${cur}"))
                    return 0
                    ;;
                --catalog)
                    COMPREPLY=($(compgen -f "${cur}"))
                    return 0
                    ;;
                --jobs)
                    COMPREPLY=($(compgen -f "${cur}"))
                    return 0
                    ;;
                -j)
                    COMPREPLY=($(compgen -f "${cur}"))
                    return 0
                    ;;
                *)
                    COMPREPLY=()
                    ;;
            esac
            COMPREPLY=( $(compgen -W "${opts}" -- "${cur}") )
            return 0
            ;;
        unspool__subcmd__help)
            opts="recover image list verify dump extract export convert merge index query report manual help"
            if [[ ${cur} == -* || ${COMP_CWORD} -eq 2 ]] ; then
                COMPREPLY=( $(compgen -W "${opts}" -- "${cur}") )
                return 0
            fi
            case "${prev}" in
                *)
                    COMPREPLY=()
                    ;;
            esac
            COMPREPLY=( $(compgen -W "${opts}" -- "${cur}") )
            return 0
            ;;
        unspool__subcmd__help__subcmd__convert)
            opts=""
            if [[ ${cur} == -* || ${COMP_CWORD} -eq 3 ]] ; then
                COMPREPLY=( $(compgen -W "${opts}" -- "${cur}") )
                return 0
            fi
            case "${prev}" in
                *)
                    COMPREPLY=()
                    ;;
            esac
            COMPREPLY=( $(compgen -W "${opts}" -- "${cur}") )
            return 0
            ;;
        unspool__subcmd__help__subcmd__dump)
            opts=""
            if [[ ${cur} == -* || ${COMP_CWORD} -eq 3 ]] ; then
                COMPREPLY=( $(compgen -W "${opts}" -- "${cur}") )
                return 0
            fi
            case "${prev}" in
                *)
                    COMPREPLY=()
                    ;;
            esac
            COMPREPLY=( $(compgen -W "${opts}" -- "${cur}") )
            return 0
            ;;
        unspool__subcmd__help__subcmd__export)
            opts=""
            if [[ ${cur} == -* || ${COMP_CWORD} -eq 3 ]] ; then
                COMPREPLY=( $(compgen -W "${opts}" -- "${cur}") )
                return 0
            fi
            case "${prev}" in
                *)
                    COMPREPLY=()
                    ;;
            esac
            COMPREPLY=( $(compgen -W "${opts}" -- "${cur}") )
            return 0
            ;;
        unspool__subcmd__help__subcmd__extract)
            opts=""
            if [[ ${cur} == -* || ${COMP_CWORD} -eq 3 ]] ; then
                COMPREPLY=( $(compgen -W "${opts}" -- "${cur}") )
                return 0
            fi
            case "${prev}" in
                *)
                    COMPREPLY=()
                    ;;
            esac
            COMPREPLY=( $(compgen -W "${opts}" -- "${cur}") )
            return 0
            ;;
        unspool__subcmd__help__subcmd__help)
            opts=""
            if [[ ${cur} == -* || ${COMP_CWORD} -eq 3 ]] ; then
                COMPREPLY=( $(compgen -W "${opts}" -- "${cur}") )
                return 0
            fi
            case "${prev}" in
                *)
                    COMPREPLY=()
                    ;;
            esac
            COMPREPLY=( $(compgen -W "${opts}" -- "${cur}") )
            return 0
            ;;
        unspool__subcmd__help__subcmd__image)
            opts=""
            if [[ ${cur} == -* || ${COMP_CWORD} -eq 3 ]] ; then
                COMPREPLY=( $(compgen -W "${opts}" -- "${cur}") )
                return 0
            fi
            case "${prev}" in
                *)
                    COMPREPLY=()
                    ;;
            esac
            COMPREPLY=( $(compgen -W "${opts}" -- "${cur}") )
            return 0
            ;;
        unspool__subcmd__help__subcmd__index)
            opts=""
            if [[ ${cur} == -* || ${COMP_CWORD} -eq 3 ]] ; then
                COMPREPLY=( $(compgen -W "${opts}" -- "${cur}") )
                return 0
            fi
            case "${prev}" in
                *)
                    COMPREPLY=()
                    ;;
            esac
            COMPREPLY=( $(compgen -W "${opts}" -- "${cur}") )
            return 0
            ;;
        unspool__subcmd__help__subcmd__list)
            opts=""
            if [[ ${cur} == -* || ${COMP_CWORD} -eq 3 ]] ; then
                COMPREPLY=( $(compgen -W "${opts}" -- "${cur}") )
                return 0
            fi
            case "${prev}" in
                *)
                    COMPREPLY=()
                    ;;
            esac
            COMPREPLY=( $(compgen -W "${opts}" -- "${cur}") )
            return 0
            ;;
        unspool__subcmd__help__subcmd__manual)
            opts=""
            if [[ ${cur} == -* || ${COMP_CWORD} -eq 3 ]] ; then
                COMPREPLY=( $(compgen -W "${opts}" -- "${cur}") )
                return 0
            fi
            case "${prev}" in
                *)
                    COMPREPLY=()
                    ;;
            esac
            COMPREPLY=( $(compgen -W "${opts}" -- "${cur}") )
            return 0
            ;;
        unspool__subcmd__help__subcmd__merge)
            opts=""
            if [[ ${cur} == -* || ${COMP_CWORD} -eq 3 ]] ; then
                COMPREPLY=( $(compgen -W "${opts}" -- "${cur}") )
                return 0
            fi
            case "${prev}" in
                *)
                    COMPREPLY=()
                    ;;
            esac
            COMPREPLY=( $(compgen -W "${opts}" -- "${cur}") )
            return 0
            ;;
        unspool__subcmd__help__subcmd__query)
            opts=""
            if [[ ${cur} == -* || ${COMP_CWORD} -eq 3 ]] ; then
                COMPREPLY=( $(compgen -W "${opts}" -- "${cur}") )
                return 0
            fi
            case "${prev}" in
                *)
                    COMPREPLY=()
                    ;;
            esac
            COMPREPLY=( $(compgen -W "${opts}" -- "${cur}") )
            return 0
            ;;
        unspool__subcmd__help__subcmd__recover)
            opts=""
            if [[ ${cur} == -* || ${COMP_CWORD} -eq 3 ]] ; then
                COMPREPLY=( $(compgen -W "${opts}" -- "${cur}") )
                return 0
            fi
            case "${prev}" in
                *)
                    COMPREPLY=()
                    ;;
            esac
            COMPREPLY=( $(compgen -W "${opts}" -- "${cur}") )
            return 0
            ;;
        unspool__subcmd__help__subcmd__report)
            opts=""
            if [[ ${cur} == -* || ${COMP_CWORD} -eq 3 ]] ; then
                COMPREPLY=( $(compgen -W "${opts}" -- "${cur}") )
                return 0
            fi
            case "${prev}" in
                *)
                    COMPREPLY=()
                    ;;
            esac
            COMPREPLY=( $(compgen -W "${opts}" -- "${cur}") )
            return 0
            ;;
        unspool__subcmd__help__subcmd__verify)
            opts=""
            if [[ ${cur} == -* || ${COMP_CWORD} -eq 3 ]] ; then
                COMPREPLY=( $(compgen -W "${opts}" -- "${cur}") )
                return 0
            fi
            case "${prev}" in
                *)
                    COMPREPLY=()
                    ;;
            esac
            COMPREPLY=( $(compgen -W "${opts}" -- "${cur}") )
            return 0
            ;;
        unspool__subcmd__image)
            opts="-q -j -h --retries --past-end --resume --catalog --json --force --quiet --jobs --help"
            if [[ ${cur} == -* || ${COMP_CWORD} -eq 2 ]] ; then
                COMPREPLY=( $(compgen -W "${opts}" -- "${cur}") )
                return 0
            fi
            case "${prev}" in
                --retries)
                    COMPREPLY=($(compgen -f "${cur}"))
                    return 0
                    ;;
                --catalog)
                    COMPREPLY=($(compgen -f "${cur}"))
                    return 0
                    ;;
                --jobs)
                    COMPREPLY=($(compgen -f "${cur}"))
                    return 0
                    ;;
                -j)
                    COMPREPLY=($(compgen -f "${cur}"))
                    return 0
                    ;;
                *)
                    COMPREPLY=()
                    ;;
            esac
            COMPREPLY=( $(compgen -W "${opts}" -- "${cur}") )
            return 0
            ;;
        unspool__subcmd__index)
            opts="-q -j -h --prune --container --encoding --record-format --record-length --read-as --crs --century --mounting --catalog --json --force --quiet --jobs --help"
            if [[ ${cur} == -* || ${COMP_CWORD} -eq 2 ]] ; then
                COMPREPLY=( $(compgen -W "${opts}" -- "${cur}") )
                return 0
            fi
            case "${prev}" in
                --container)
                    COMPREPLY=($(compgen -W "tap e11 tpc p7b aws het faketape flat file" -- "${cur}"))
                    return 0
                    ;;
                --encoding)
                    COMPREPLY=($(compgen -W "ascii ebcdic-037 ebcdic-273 ebcdic-285 ebcdic-500 ebcdic-1047 ebcdic-1140 bcd bcd-7090 utf-8 utf-16le utf-16be windows-1252 binary" -- "${cur}"))
                    return 0
                    ;;
                --record-format)
                    COMPREPLY=($(compgen -W "F FB U V VB VS VBS D S lines stream" -- "${cur}"))
                    return 0
                    ;;
                --record-length)
                    COMPREPLY=($(compgen -f "${cur}"))
                    return 0
                    ;;
                --read-as)
                    COMPREPLY=($(compgen -W "hydrosweep-ds ukooa-p2 nodef-1 elac-xse swathplus ukooa-p1 mgd77 seg-y" -- "${cur}"))
                    return 0
                    ;;
                --crs)
                    COMPREPLY=($(compgen -f "${cur}"))
                    return 0
                    ;;
                --century)
                    COMPREPLY=($(compgen -f "${cur}"))
                    return 0
                    ;;
                --mounting)
                    COMPREPLY=($(compgen -f "${cur}"))
                    return 0
                    ;;
                --catalog)
                    COMPREPLY=($(compgen -f "${cur}"))
                    return 0
                    ;;
                --jobs)
                    COMPREPLY=($(compgen -f "${cur}"))
                    return 0
                    ;;
                -j)
                    COMPREPLY=($(compgen -f "${cur}"))
                    return 0
                    ;;
                *)
                    COMPREPLY=()
                    ;;
            esac
            COMPREPLY=( $(compgen -W "${opts}" -- "${cur}") )
            return 0
            ;;
        unspool__subcmd__list)
            opts="-q -j -h --labels --container --encoding --record-format --record-length --read-as --crs --century --mounting --catalog --json --force --quiet --jobs --help"
            if [[ ${cur} == -* || ${COMP_CWORD} -eq 2 ]] ; then
                COMPREPLY=( $(compgen -W "${opts}" -- "${cur}") )
                return 0
            fi
            case "${prev}" in
                --container)
                    COMPREPLY=($(compgen -W "tap e11 tpc p7b aws het faketape flat file" -- "${cur}"))
                    return 0
                    ;;
                --encoding)
                    COMPREPLY=($(compgen -W "ascii ebcdic-037 ebcdic-273 ebcdic-285 ebcdic-500 ebcdic-1047 ebcdic-1140 bcd bcd-7090 utf-8 utf-16le utf-16be windows-1252 binary" -- "${cur}"))
                    return 0
                    ;;
                --record-format)
                    COMPREPLY=($(compgen -W "F FB U V VB VS VBS D S lines stream" -- "${cur}"))
                    return 0
                    ;;
                --record-length)
                    COMPREPLY=($(compgen -f "${cur}"))
                    return 0
                    ;;
                --read-as)
                    COMPREPLY=($(compgen -W "hydrosweep-ds ukooa-p2 nodef-1 elac-xse swathplus ukooa-p1 mgd77 seg-y" -- "${cur}"))
                    return 0
                    ;;
                --crs)
                    COMPREPLY=($(compgen -f "${cur}"))
                    return 0
                    ;;
                --century)
                    COMPREPLY=($(compgen -f "${cur}"))
                    return 0
                    ;;
                --mounting)
                    COMPREPLY=($(compgen -f "${cur}"))
                    return 0
                    ;;
                --catalog)
                    COMPREPLY=($(compgen -f "${cur}"))
                    return 0
                    ;;
                --jobs)
                    COMPREPLY=($(compgen -f "${cur}"))
                    return 0
                    ;;
                -j)
                    COMPREPLY=($(compgen -f "${cur}"))
                    return 0
                    ;;
                *)
                    COMPREPLY=()
                    ;;
            esac
            COMPREPLY=( $(compgen -W "${opts}" -- "${cur}") )
            return 0
            ;;
        unspool__subcmd__manual)
            opts="-o -q -j -h --output --completions --catalog --json --force --quiet --jobs --help"
            if [[ ${cur} == -* || ${COMP_CWORD} -eq 2 ]] ; then
                COMPREPLY=( $(compgen -W "${opts}" -- "${cur}") )
                return 0
            fi
            case "${prev}" in
                --output)
                    COMPREPLY=($(compgen -f "${cur}"))
                    return 0
                    ;;
                -o)
                    COMPREPLY=($(compgen -f "${cur}"))
                    return 0
                    ;;
                --completions)
                    COMPREPLY=($(compgen -W "bash elvish fish powershell zsh" -- "${cur}"))
                    return 0
                    ;;
                --catalog)
                    COMPREPLY=($(compgen -f "${cur}"))
                    return 0
                    ;;
                --jobs)
                    COMPREPLY=($(compgen -f "${cur}"))
                    return 0
                    ;;
                -j)
                    COMPREPLY=($(compgen -f "${cur}"))
                    return 0
                    ;;
                *)
                    COMPREPLY=()
                    ;;
            esac
            COMPREPLY=( $(compgen -W "${opts}" -- "${cur}") )
            return 0
            ;;
        unspool__subcmd__merge)
            opts="-o -q -j -h --output --to --container --catalog --json --force --quiet --jobs --help"
            if [[ ${cur} == -* || ${COMP_CWORD} -eq 2 ]] ; then
                COMPREPLY=( $(compgen -W "${opts}" -- "${cur}") )
                return 0
            fi
            case "${prev}" in
                --output)
                    COMPREPLY=($(compgen -f "${cur}"))
                    return 0
                    ;;
                -o)
                    COMPREPLY=($(compgen -f "${cur}"))
                    return 0
                    ;;
                --to)
                    COMPREPLY=($(compgen -W "tap aws het" -- "${cur}"))
                    return 0
                    ;;
                --container)
                    COMPREPLY=($(compgen -W "tap e11 tpc p7b aws het faketape flat file" -- "${cur}"))
                    return 0
                    ;;
                --catalog)
                    COMPREPLY=($(compgen -f "${cur}"))
                    return 0
                    ;;
                --jobs)
                    COMPREPLY=($(compgen -f "${cur}"))
                    return 0
                    ;;
                -j)
                    COMPREPLY=($(compgen -f "${cur}"))
                    return 0
                    ;;
                *)
                    COMPREPLY=()
                    ;;
            esac
            COMPREPLY=( $(compgen -W "${opts}" -- "${cur}") )
            return 0
            ;;
        unspool__subcmd__query)
            opts="-q -j -h --records --as --from --to --bbox --near --radius --format --name --damaged --catalog --json --force --quiet --jobs --help"
            if [[ ${cur} == -* || ${COMP_CWORD} -eq 2 ]] ; then
                COMPREPLY=( $(compgen -W "${opts}" -- "${cur}") )
                return 0
            fi
            case "${prev}" in
                --as)
                    COMPREPLY=($(compgen -W "table csv geojson" -- "${cur}"))
                    return 0
                    ;;
                --from)
                    COMPREPLY=($(compgen -f "${cur}"))
                    return 0
                    ;;
                --to)
                    COMPREPLY=($(compgen -f "${cur}"))
                    return 0
                    ;;
                --bbox)
                    COMPREPLY=($(compgen -f "${cur}"))
                    return 0
                    ;;
                --near)
                    COMPREPLY=($(compgen -f "${cur}"))
                    return 0
                    ;;
                --radius)
                    COMPREPLY=($(compgen -f "${cur}"))
                    return 0
                    ;;
                --format)
                    COMPREPLY=($(compgen -W "hydrosweep-ds ukooa-p2 nodef-1 elac-xse swathplus ukooa-p1 mgd77 seg-y" -- "${cur}"))
                    return 0
                    ;;
                --name)
                    COMPREPLY=($(compgen -f "${cur}"))
                    return 0
                    ;;
                --catalog)
                    COMPREPLY=($(compgen -f "${cur}"))
                    return 0
                    ;;
                --jobs)
                    COMPREPLY=($(compgen -f "${cur}"))
                    return 0
                    ;;
                -j)
                    COMPREPLY=($(compgen -f "${cur}"))
                    return 0
                    ;;
                *)
                    COMPREPLY=()
                    ;;
            esac
            COMPREPLY=( $(compgen -W "${opts}" -- "${cur}") )
            return 0
            ;;
        unspool__subcmd__recover)
            opts="-o -q -j -h --output --as --container --encoding --record-format --record-length --read-as --crs --century --mounting --retries --past-end --resume --catalog --json --force --quiet --jobs --help"
            if [[ ${cur} == -* || ${COMP_CWORD} -eq 2 ]] ; then
                COMPREPLY=( $(compgen -W "${opts}" -- "${cur}") )
                return 0
            fi
            case "${prev}" in
                --output)
                    COMPREPLY=($(compgen -f "${cur}"))
                    return 0
                    ;;
                -o)
                    COMPREPLY=($(compgen -f "${cur}"))
                    return 0
                    ;;
                --as)
                    COMPREPLY=($(compgen -W "raw records text" -- "${cur}"))
                    return 0
                    ;;
                --container)
                    COMPREPLY=($(compgen -W "tap e11 tpc p7b aws het faketape flat file" -- "${cur}"))
                    return 0
                    ;;
                --encoding)
                    COMPREPLY=($(compgen -W "ascii ebcdic-037 ebcdic-273 ebcdic-285 ebcdic-500 ebcdic-1047 ebcdic-1140 bcd bcd-7090 utf-8 utf-16le utf-16be windows-1252 binary" -- "${cur}"))
                    return 0
                    ;;
                --record-format)
                    COMPREPLY=($(compgen -W "F FB U V VB VS VBS D S lines stream" -- "${cur}"))
                    return 0
                    ;;
                --record-length)
                    COMPREPLY=($(compgen -f "${cur}"))
                    return 0
                    ;;
                --read-as)
                    COMPREPLY=($(compgen -W "hydrosweep-ds ukooa-p2 nodef-1 elac-xse swathplus ukooa-p1 mgd77 seg-y" -- "${cur}"))
                    return 0
                    ;;
                --crs)
                    COMPREPLY=($(compgen -f "${cur}"))
                    return 0
                    ;;
                --century)
                    COMPREPLY=($(compgen -f "${cur}"))
                    return 0
                    ;;
                --mounting)
                    COMPREPLY=($(compgen -f "${cur}"))
                    return 0
                    ;;
                --retries)
                    COMPREPLY=($(compgen -f "${cur}"))
                    return 0
                    ;;
                --catalog)
                    COMPREPLY=($(compgen -f "${cur}"))
                    return 0
                    ;;
                --jobs)
                    COMPREPLY=($(compgen -f "${cur}"))
                    return 0
                    ;;
                -j)
                    COMPREPLY=($(compgen -f "${cur}"))
                    return 0
                    ;;
                *)
                    COMPREPLY=()
                    ;;
            esac
            COMPREPLY=( $(compgen -W "${opts}" -- "${cur}") )
            return 0
            ;;
        unspool__subcmd__report)
            opts="-o -q -j -h --output --catalog --json --force --quiet --jobs --help"
            if [[ ${cur} == -* || ${COMP_CWORD} -eq 2 ]] ; then
                COMPREPLY=( $(compgen -W "${opts}" -- "${cur}") )
                return 0
            fi
            case "${prev}" in
                --output)
                    COMPREPLY=($(compgen -f "${cur}"))
                    return 0
                    ;;
                -o)
                    COMPREPLY=($(compgen -f "${cur}"))
                    return 0
                    ;;
                --catalog)
                    COMPREPLY=($(compgen -f "${cur}"))
                    return 0
                    ;;
                --jobs)
                    COMPREPLY=($(compgen -f "${cur}"))
                    return 0
                    ;;
                -j)
                    COMPREPLY=($(compgen -f "${cur}"))
                    return 0
                    ;;
                *)
                    COMPREPLY=()
                    ;;
            esac
            COMPREPLY=( $(compgen -W "${opts}" -- "${cur}") )
            return 0
            ;;
        unspool__subcmd__verify)
            opts="-q -j -h --container --encoding --record-format --record-length --read-as --crs --century --mounting --catalog --json --force --quiet --jobs --help"
            if [[ ${cur} == -* || ${COMP_CWORD} -eq 2 ]] ; then
                COMPREPLY=( $(compgen -W "${opts}" -- "${cur}") )
                return 0
            fi
            case "${prev}" in
                --container)
                    COMPREPLY=($(compgen -W "tap e11 tpc p7b aws het faketape flat file" -- "${cur}"))
                    return 0
                    ;;
                --encoding)
                    COMPREPLY=($(compgen -W "ascii ebcdic-037 ebcdic-273 ebcdic-285 ebcdic-500 ebcdic-1047 ebcdic-1140 bcd bcd-7090 utf-8 utf-16le utf-16be windows-1252 binary" -- "${cur}"))
                    return 0
                    ;;
                --record-format)
                    COMPREPLY=($(compgen -W "F FB U V VB VS VBS D S lines stream" -- "${cur}"))
                    return 0
                    ;;
                --record-length)
                    COMPREPLY=($(compgen -f "${cur}"))
                    return 0
                    ;;
                --read-as)
                    COMPREPLY=($(compgen -W "hydrosweep-ds ukooa-p2 nodef-1 elac-xse swathplus ukooa-p1 mgd77 seg-y" -- "${cur}"))
                    return 0
                    ;;
                --crs)
                    COMPREPLY=($(compgen -f "${cur}"))
                    return 0
                    ;;
                --century)
                    COMPREPLY=($(compgen -f "${cur}"))
                    return 0
                    ;;
                --mounting)
                    COMPREPLY=($(compgen -f "${cur}"))
                    return 0
                    ;;
                --catalog)
                    COMPREPLY=($(compgen -f "${cur}"))
                    return 0
                    ;;
                --jobs)
                    COMPREPLY=($(compgen -f "${cur}"))
                    return 0
                    ;;
                -j)
                    COMPREPLY=($(compgen -f "${cur}"))
                    return 0
                    ;;
                *)
                    COMPREPLY=()
                    ;;
            esac
            COMPREPLY=( $(compgen -W "${opts}" -- "${cur}") )
            return 0
            ;;
    esac
}

if [[ "${BASH_VERSINFO[0]}" -eq 4 && "${BASH_VERSINFO[1]}" -ge 4 || "${BASH_VERSINFO[0]}" -gt 4 ]]; then
    complete -F _unspool -o nosort -o bashdefault -o default unspool
else
    complete -F _unspool -o bashdefault -o default unspool
fi
