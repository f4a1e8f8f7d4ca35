"""Words that hint at what a column holds. Content decides where a language is not here."""

import re
import unicodedata
from functools import lru_cache

# Without accents. A word of five letters or more, or in a script with no spaces, may be part of
# a longer one; a shorter one must stand alone, or begin one if it ends in *.
WORDS = {
    "id": "id no nr n num* ref* order ticket job auftrag commande pedido 编号 单号 番号 номер",
    "origin": "origin from source src start pickup pick collect sender restaurant "
    "depart provenance de von abhol quelle van vertrek herkomst desde origen "
    "origem recogida salida da partenza skad z fran fra откуда отправ 起点 出发 "
    "出発 取货 출발",
    "destination": "destin dest to target end deliver drop* dropoff customer receiv arriv "
    "vers a nach ziel naar bestemming aankomst hasta llegada entrega para "
    "dokad do till til куда назначен 终点 目的 到着 送达 도착",
    "requested": "request creat order placed placement call* book* logged entered submit "
    "demand saisie appel anford anfrage erstellt bestell eingang aanvra "
    "aanmeld gemeld solicit pedido richiest zglosz заявк создан 下单 创建 申请 依頼 "
    "요청",
    "preferred_start": "appointment schedul planned prefer ready rdv rendez prevu souhait termin "
    "geplant afspraak gepland cita appuntamento 预约 予約",
    "due": "due deadline commit promis latest target sla echeance limite frist "
    "fallig spatest uiterlijk plazo scadenza срок 截止 期限",
    "actual_start": "start began begin picked pickup collected pris prise debut abgeholt "
    "abhol opgehaald inicio recogid inizio начал 开始 開始 시작",
    "actual_end": "end ended finish complet done deliver dropoff arriv closed livre "
    "livraison fin ende fertig geliefert erledigt ankunft eind* afgeleverd "
    "klaar entreg fine consegna koniec оконч заверш 完成 结束 完了 終了 완료",
    "service_s": "service load loading handling chargement beladen ladezeit laden carga "
    "carico 装货",
    "drop_s": "unload dechargement entlade lossen descarga scarico 卸货",
    "family": "family type typ kind categor class nature motif mode art transportart "
    "kategor soort tipo rodzaj тип вид 类型 种类 種別 유형",
    "priority": "priorit prio urgen dringlich spoed pilnosc приоритет срочн 优先 紧急 優先 緊急",
    "back": "back return reverse retour ruck* terug vuelta ritorno powrot обратн 返程",
    "carriers": "carriers porters persons staff crew brancardiers agents porteurs "
    "personen trager dragers personas celadores 人数",
    "actual_robot": "robot porter vehicle courier driver carrier agent brancardier fahrer "
    "fahrzeug mitarbeiter medewerker celador operator курьер 车辆 骑手",
    "travel_time": "time duration travel mean median temps duree zeit dauer tijd duur tiempo "
    "tempo czas время 时间 時間",
    "position": "x y lat lon lng latitude longitude",
    "length": "dist* distance length longueur entfernung strecke weg afstand расстояние 距离 距離",
    # Of cells, not of headers.
    "urgent": "urgen stat emergen asap high rush critical haut* vital dringend notfall "
    "hoch eilig spoed hoog alta pilne срочн 紧急 緊急 至急",
    "calm": "non not no nicht niet routine normal low",
    "cancelled": "cancel void abort annul storn abgesagt abgebrochen geannuleerd anula отмен 取消",
}


@lru_cache(maxsize=10_000)
def _words(text: str) -> list[str]:
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", text[:200]).casefold()
    letters = (c for c in unicodedata.normalize("NFKD", spaced) if not unicodedata.combining(c))
    return re.findall(r"[^\W\d_]+", unicodedata.normalize("NFC", "".join(letters)))


def hint(text: str, topic: str) -> int:
    """How many letters of the text speak of the topic, so that `unloading` beats `loading`."""
    stems = WORDS[topic].split()
    return sum(
        max((len(stem) for stem in stems if _matches(word, stem)), default=0)
        for word in _words(text)
    )


def _matches(word: str, stem: str) -> bool:
    if stem.endswith("*"):
        return word.startswith(stem[:-1])
    return stem in word if len(stem) > 4 or stem[0] > "\u2e80" else word == stem
