"""Words that suggest a column or a table. Each may be part of a heading, and "*a" is a heading's last word.

They are English words that are too unsure to act on, and the usual ones of other languages.
"""

from spectrum_planner.scenario.vocabulary import words

_ENDS = {
    "source": words(
        "*a, *1, source, origin, origen, origem, desde, de, da, von, quelle, anfang, start, départ, depuis, "
        "partenza, van, bron, od, początek, źródło, från, fra, kaynak, откуда, источник, начало, от, 始点, "
        "起点, 源, 출발"
    ),
    "target": words(
        "*b, *z, *2, target, destin, hasta, hacia, a, para, até, nach, ziel, ende, bis, arrivée, vers, à, "
        "arrivo, naar, doel, do, koniec, cel, till, til, hedef, куда, назначение, конец, до, 終点, 终点, "
        "宿, 目的, 도착"
    ),
}
_NAME = "name, nombre, nome, nom, naam, nazwa, namn, bezeichnung, имя, название, 名前, 名称, 이름"
_ID = words(f"id, ref, {_NAME}, código, codice, kennung, identif, référence, nummer, номер, 番号, 编号")
_CIRCUIT = words(
    "circuit, servicio, serviço, servizio, dienst, verbindung, demanda, demande, usługa, услуга, 回線, 业务"
)
_RATE = words(
    "rate, gbps, interface, capacidad, capacité, capacità, capaciteit, kapazität, velocidad, velocità, "
    "tasa, taxa, débit, bandbreite, datenrate, bitrate, ancho de banda, snelheid, przepustowość, "
    "przepływność, скорость, 速度, 速率, 帯域, 容量"
)
_SLOTS = words("slots, ranuras, créneaux, schlitze, szczeliny, слоты, スロット, 时隙")
_WIDTH = words(
    "width, ancho, anchura, espaciado, largura, largeur, espacement, larghezza, breite, abstand, raster"
)
_WIDTH += words("bandwidth, breedte, szerokość, ширина, 幅, 宽")
_ROUTE = words(
    "ruta, rota, camino, trajet, chemin, itinéraire, percorso, weg, pfad, trasa, маршрут, 経路, 路由"
)
_LINK = words(
    "enlace, tramo, fibra, liaison, lien, tronçon, tratta, strecke, faser, łącze, odcinek, линия, 区間, 链路"
)
_MODE = words("modo, modus, tryb, transceptor, transpondedor, transpondeur, режим, モード, 模式")
_EDGES = {
    "low_thz": words("inicio, inicial, début, inizio, anfang, untere, начало"),
    "high_thz": words("fin, final, fim, fine, ende, obere, конец"),
}

SITES = {
    "name": words(
        f"{_NAME}, sitio, nodo, ciudad, cidade, ville, nœud, standort, knoten, sito, węzeł, узел, 局, 站点"
    ),
    "latitude": words("latitud, breite, szerokość, широта, 緯度, 纬度"),
    "longitude": words("longitud, länge, długość, долгота, 経度, 经度"),
    "regenerate": words("regen, régén, rigener, регенер"),
    "switch": words("otn, groom, conmuta, commuta"),
}
LINKS = {
    **_ENDS,
    "km": words(
        "kilom, length, distanc, longitud, longueur, länge, laenge, entfernung, distanz, lunghezza, comprimento, "
        "extensão, lengte, afstand, längd, długość, uzunluk, длина, расстояние, 距離, 距离, 長さ, 长度"
    ),
    "id": (*_ID, *_LINK, "cable"),
    "gsnr_db": words("gsnr, osnr"),
    "risks": words(
        "srlg, risk, duct, riesgo, risco, risque, risiko, rischio, conducto, canalización, fourreau, trasse, cavidott"
    ),
    "ms": words("latenc, latenz, latência, retardo, délai, laufzeit, задержка, 遅延, 时延"),
}
REQUESTS = {
    "id": _ID + _CIRCUIT,
    **_ENDS,
    "gbps": _RATE,
    "slots": _SLOTS,
    "width_ghz": _WIDTH,
    "count": words(
        "count, circuits, waves, wavelengths, channels, lambdas, units, number, "
        "cantidad, quantidade, quantité, quantità, anzahl, menge, aantal, antal, "
        "ilość, liczba, количество, 数量, 本数"
    ),
    "profit": words("beneficio, bénéfice, gewinn, lucro, profitto, zysk, прибыль"),
    "required": words("obligatori, obligatoire, obbligatori, obrigatóri, pflicht, verplicht, обязательн"),
    "protection": words(
        "protec, proteg, proteç, protez, protett, schutz, geschützt, redundan, bescherm, ochrona, "
        "backup, resilien, sécuris, respaldo, protekcja, защита, резерв, 保護, 保护, 冗長"
    ),
    "route": _ROUTE,
    "via": words(
        "transit, through, passage, passant, passer, pasa por, paso, pasando, passa, über, przez, через, 経由"
    ),
    "avoid": words(
        "avoid, exclu, esclus, ausschl, ausgeschl, umgehen, evitar, éviter, evitare, meiden, vermijden, omijaj"
    ),
    "max_km": words("distancia máxima, distance max, maximale länge, max länge"),
    "max_ms": words(
        "latency, delay, round trip, latenc, latenz, retardo, délai, laufzeit, opóźnienie, задержка, 遅延, 时延"
    ),
    "diverse": words("divers, disjoint"),
    "groom": words("groom, multiplex"),
    "until": words("until, end year, last year, final year, end period, cease, expiry"),
    "period": words("period, year, año, année, anno, jahr, jaar, год, 年度"),
    "modes": _MODE,
}
CHANNELS = {
    "id": _ID + _CIRCUIT,
    **_ENDS,
    "route": _ROUTE,
    "link": _LINK,
    "center_thz": words(
        "frequen, frecuencia, fréquence, longitud de onda, wellenlänge, częstotliwość, частота, 周波数, "
        "频率, 波長, 波长"
    ),
    "width_ghz": (*_WIDTH, "grid"),
    "slots": _SLOTS,
    "channel": words("canal, kanal, kanaal, kanał, канал"),
    **_EDGES,
}
MODES = {
    "name": (*words(_NAME), *_MODE, *words("modulation, modelo, modèle, modell, tipo, typ")),
    "gbps": _RATE,
    "slots": _SLOTS,
    "width_ghz": (*_WIDTH, "grid"),
    "reach_km": words(
        "reach, alcance, portée, portata, reichweite, bereik, räckvidd, zasięg, дальность, 距離, 距离"
    ),
    "min_gsnr_db": words("gsnr, osnr, rosnr"),
    "cost": words(
        "cost, price, precio, coste, costo, preço, custo, prix, coût, preis, kosten, prezzo, prijs, cena, "
        "цена, 価格, 价格"
    ),
}
BANDS = {"name": words(f"{_NAME}, banda, bande"), **_EDGES}
UPGRADES = {"cost": MODES["cost"], "links": _LINK, "band": words("band, banda, bande, type, kind")}
SETTINGS = {
    "slots": words("slots, channels"),
    "slot_ghz": words("granularity, spacing, grid"),
    "start_thz": words("start"),
    **dict.fromkeys(("guard_slots", "guard_ghz"), words("guard")),
    "margin_db": words("margin"),
}

SHEETS = {
    "reserved": words(
        "reserv, réserv, existent, existant, esistent, activos, ativos, ocupad, occup, belegt, bestand, "
        "istniejące, занят"
    ),
    "modes": _MODE,
    "links": (*_LINK, *words("łącza, линии, red, netz, réseau, rete, rede")),
    "requests": (*_CIRCUIT, *words("bedarf, pedido, commande, richiest, domand, usługi, заявки, 需要, 需求")),
    "sites": SITES["name"],
}
