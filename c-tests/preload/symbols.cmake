# The Key and KeySet functions of libelektra-core.so.5 in Elektra 0.11, by ELF version node.
# This list describes Elektra, so it is not derived from the exports of hyks.
set(elektra_nodes libelektra_0.8 libelektra_1.0 libelektraprivate_1.0)

set(libelektra_0.8
    keyAddBaseName keyAddName keyBaseName keyClear keyCmp keyCopy keyCopyAllMeta keyCopyMeta
    keyDecRef keyDel keyGetBaseName keyGetBaseNameSize keyGetBinary keyGetMeta keyGetName
    keyGetNameSize keyGetNamespace keyGetRef keyGetString keyGetUnescapedNameSize keyGetValueSize
    keyIncRef keyIsBelow keyIsBelowOrSame keyIsBinary keyIsDirectlyBelow keyIsString keyName keyNew
    keyNextMeta keySetBaseName keySetBinary keySetMeta keySetName keySetString keyString
    keyUnescapedName keyVNew keyValue
    ksAppend ksAppendKey ksAtCursor ksClear ksClose ksCopy ksCopyInternal ksCurrent ksCut ksDeepDup
    ksDel ksDup ksGetAlloc ksGetCursor ksGetSize ksInit ksLookup ksLookupByName ksNew ksNext ksPop
    ksResize ksRewind ksSetCursor ksVNew)

set(libelektra_1.0 keyIsLocked keyLock keyMeta ksDecRef ksGetRef ksIncRef ksSearch)

set(libelektraprivate_1.0
    elektraKeyNameCanonicalize elektraKeyNameEscapePart elektraKeyNameUnescape
    elektraKeyNameValidate elektraKsPopAtCursor
    keyDetachKeyName keyIsDir keyIsProc keyIsSpec keyIsSystem keyIsUser keyReplacePrefix
    keySetNamespace keySetRaw
    ksBelow ksFindHierarchy ksRename ksSubtract)
